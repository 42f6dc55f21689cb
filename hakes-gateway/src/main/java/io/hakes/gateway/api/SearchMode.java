package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.Locale;

/** Whether a search ranks by vector, by keywords or by both. */
enum SearchMode {
    VECTOR,
    KEYWORD,
    HYBRID;

    /** Returns the mode that a request names. By default, each side is used that has both a query and an index. */
    static SearchMode of(String prefix, SearchRequest request, CollectionState state) {
        if (request.vector() != null && request.id() != null) {
            throw RequestChecks.invalid(prefix + "give exactly one of vector and id");
        }
        boolean hasVector = request.vector() != null
                || request.id() != null
                || (request.text() != null && state.settings().embedding() != null);
        boolean hasKeywords = request.text() != null && state.active().language() != null;
        SearchMode mode = requireNonNullElse(request.mode(), hasKeywords ? (hasVector ? HYBRID : KEYWORD) : VECTOR);
        if (mode != KEYWORD && !hasVector) {
            if (request.text() == null) {
                throw RequestChecks.invalid(prefix + "give exactly one of vector and id, or a text");
            }
            throw request.mode() == null
                    ? noTextIndex(prefix + "text needs an embedder or a text index", state)
                    : RequestChecks.invalid(prefix + "mode " + mode.label()
                            + " needs a vector or an id, since the collection has no embedder");
        }
        if (mode != VECTOR && !hasKeywords) {
            throw request.text() == null
                    ? RequestChecks.invalid(prefix + "mode " + mode.label() + " needs a text")
                    : noTextIndex(prefix + "mode " + mode.label() + " needs a text index", state);
        }
        return mode;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    private static HakesException noTextIndex(String need, CollectionState state) {
        return state.awaitsTextIndex()
                ? ErrorCode.INDEX_NOT_BUILT.because(need + ", and the collection's is still being built")
                : RequestChecks.invalid(
                        need + "; to give the collection one, PATCH it with {\"text\": {\"language\": \"english\"}}");
    }
}
