package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.json.MetadataFilterJson;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.json.UserText;
import io.hakes.gateway.json.VectorJson;
import io.hakes.gateway.read.SearchQuery;
import io.hakes.gateway.read.SearchResult;
import io.hakes.gateway.read.VectorSearch;
import io.hakes.gateway.route.Consistency;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.route.ReadOptions;
import io.hakes.index.Metric;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.refine.LastHit;
import io.hakes.index.search.Effort;
import io.hakes.index.search.Fusion;
import io.hakes.index.search.HitOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The request body of a search, which is also each element of a batch, with its validation. */
record SearchRequest(
        @Nullable VectorJson vector,
        @Nullable PointId id,
        @Nullable String text,
        @Nullable SearchMode mode,
        @Nullable FusionRequest fusion,
        @Nullable Long k,
        @Nullable MetadataFilterJson filter,
        @Nullable Double scoreThreshold,
        @Nullable List<@Nullable Part> include,
        @Nullable Double recall,
        @Nullable Boolean exact,
        @Nullable TuningRequest tuning,
        @Nullable Boolean explain,
        @Nullable GroupByRequest groupBy,
        @Nullable Double diversity,
        @Nullable Long offset,
        @Nullable AfterRequest after,
        @Nullable PointId tenant,
        @Nullable Consistency consistency,
        @Nullable Long minSequence,
        @Nullable Boolean allowPartial)
        implements ReadRequest {
    private static final int DEFAULT_K = 10;

    private static final int MAX_TEXT_BYTES = 32 << 10;

    record FusionRequest(
            Fusion.@Nullable Method method, @Nullable Double keywordWeight) {

        Fusion check(String prefix) {
            return new Fusion(
                    requireNonNullElse(method, Fusion.DEFAULT.method()),
                    RequestChecks.share(
                            prefix + "fusion.keywordWeight",
                            requireNonNullElse(keywordWeight, Fusion.DEFAULT.keywordWeight())));
        }
    }

    record GroupByRequest(@Nullable String key, @Nullable Long size) {

        HitOptions.GroupBy check(String prefix, LimitProperties limits) {
            return new HitOptions.GroupBy(
                    RequestChecks.key(prefix + "groupBy.key", key),
                    RequestChecks.between(prefix + "groupBy.size", requireNonNullElse(size, 1L), 1, limits.k()));
        }
    }

    record AfterRequest(@Nullable Double score, @Nullable PointId id) {

        LastHit check(String prefix, TenantScope scope) {
            float value = RequestChecks.required(prefix + "after.score", score).floatValue();
            if (!Float.isFinite(value)) {
                throw RequestChecks.invalid(prefix + "after.score is " + score + ", which no hit has");
            }
            return new LastHit(
                    value,
                    scope.storedId(
                            RequestChecks.required(prefix + "after.id", id).text()));
        }
    }

    /**
     * The body of a batch. Its tenant and read options are defaults for its searches. All the searches then run with
     * the strictest options that any of them has.
     */
    record Batch(
            @Nullable List<@Nullable SearchRequest> searches,
            @Nullable PointId tenant,
            @Nullable Consistency consistency,
            @Nullable Long minSequence,
            @Nullable Boolean allowPartial)
            implements ReadRequest {
        ReadOptions options(List<SearchRequest> each) {
            ReadOptions defaults = options(Boolean.TRUE.equals(allowPartial));
            return each.stream()
                    .map(search -> new ReadOptions(
                            requireNonNullElse(search.consistency, defaults.consistency()),
                            Math.max(search.options(false).minSequence(), defaults.minSequence()),
                            requireNonNullElse(search.allowPartial, defaults.allowPartial())))
                    .reduce(ReadOptions::and)
                    .orElse(defaults);
        }
    }

    /** Tells whether the vector side starts from the text, which then has to be embedded. */
    boolean embedsText(String prefix, CollectionState state) {
        if (text != null) {
            long bytes = UserText.utf8Length(text);
            if (bytes < 0 || text.isBlank()) {
                throw RequestChecks.invalid(prefix + "text " + (bytes < 0 ? UserText.NOT_UNICODE : "is empty"));
            }
            RequestChecks.size(prefix + "text", bytes, MAX_TEXT_BYTES);
        }
        return text != null && vector == null && id == null && SearchMode.of(prefix, this, state) != SearchMode.KEYWORD;
    }

    /**
     * Validates the rest of the request, and converts it.
     *
     * @param stored the points that searches by id start from
     * @param embedded the vector of the text, if it {@link #embedsText}
     */
    SearchQuery check(
            String prefix,
            CollectionState state,
            TenantScope scope,
            Map<String, StoredPoint> stored,
            float @Nullable [] embedded,
            RequestChecks checks) {
        SearchMode sides = SearchMode.of(prefix, this, state);
        Settings settings = state.settings();
        int hits = RequestChecks.between(
                prefix + "k",
                requireNonNullElse(k, (long) DEFAULT_K),
                1,
                checks.limits().k());
        MetadataFilter parsed = scope.confineOptional(checks.filter(prefix, filter));
        Include parts = Part.include(prefix + "include", include, Part.WITHOUT_VECTOR);
        Effort effort = effort(prefix, settings);
        rejectUnusedFields(prefix, sides);
        // One more for a search by id, since the point will most likely find itself.
        VectorSearch vectorSide = sides == SearchMode.KEYWORD
                ? null
                : new VectorSearch(
                        embedded != null ? embedded : given(prefix, settings, scope, stored),
                        id == null ? hits : hits + 1,
                        parsed,
                        effort,
                        parts);
        return new SearchQuery(
                vectorSide,
                sides == SearchMode.VECTOR ? null : text,
                hits,
                parsed,
                parts,
                hitOptions(prefix, hits, scope, checks.limits()),
                fusion == null ? Fusion.DEFAULT : fusion.check(prefix),
                id == null ? null : scope.storedId(id.text()),
                hit -> isCloseEnough(hit.score(), settings.metric()));
    }

    /**
     * Returns the hits to show. A plain search drops here the point that it started from, and hits past the threshold.
     */
    List<PointView> hits(SearchQuery query, TenantScope scope, SearchResult result, Metric metric) {
        List<PointView> hits = new ArrayList<>(result.hits().size());
        for (StoredPoint hit : result.hits()) {
            if (!query.isPlain()
                    || (hits.size() < query.k()
                            && !hit.id().equals(query.ownId())
                            && isCloseEnough(hit.score(), metric))) {
                hits.add(PointView.hit(hit, scope, result.hybridScores()));
            }
        }
        return hits;
    }

    private float[] given(String prefix, Settings settings, TenantScope scope, Map<String, StoredPoint> stored) {
        if (id == null) {
            return RequestChecks.vector(prefix, requireNonNull(vector).values(), settings);
        }
        if (stored.get(scope.storedId(id.text())) instanceof StoredPoint point) {
            return requireNonNull(point.vector());
        }
        throw ErrorCode.POINT_NOT_FOUND.because(
                prefix + "there is no point with id '" + UserText.shorten(id.text()) + "' to search from");
    }

    /** Refuses a field that the search would have to ignore. */
    private void rejectUnusedFields(String prefix, SearchMode sides) {
        String unused = null;
        if (fusion != null && sides != SearchMode.HYBRID && (mode != null || text == null)) {
            unused = "fusion";
        } else if (after != null && sides == SearchMode.HYBRID) {
            unused = "after";
        } else if (scoreThreshold != null && sides == SearchMode.KEYWORD) {
            unused = "scoreThreshold";
        }
        if (unused != null) {
            throw RequestChecks.invalid(prefix + unused + " cannot go with a " + sides.label() + " search");
        }
    }

    private HitOptions hitOptions(String prefix, int hits, TenantScope scope, LimitProperties limits) {
        if (groupBy == null && diversity == null && offset == null && after == null) {
            return HitOptions.NONE;
        }
        int skipped = RequestChecks.between(prefix + "offset", requireNonNullElse(offset, 0L), 0, limits.k());
        if ((long) hits + skipped > limits.k()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    prefix + "k and offset add up to more than the limit of " + limits.k() + "; page on with after");
        }
        HitOptions options = new HitOptions(
                skipped,
                after == null ? null : after.check(prefix, scope),
                groupBy == null ? null : groupBy.check(prefix, limits),
                RequestChecks.share(prefix + "diversity", requireNonNullElse(diversity, 0.0)));
        return RequestChecks.parsed(prefix, () -> options.check(hits));
    }

    /** Compares as floats, so that a hit passes a threshold that was copied from its own score. */
    private boolean isCloseEnough(float score, Metric metric) {
        return scoreThreshold == null
                || (metric == Metric.L2 ? score <= scoreThreshold.floatValue() : score >= scoreThreshold.floatValue());
    }

    private Effort effort(String prefix, Settings settings) {
        boolean isExact = Boolean.TRUE.equals(exact);
        if (Collections.frequency(List.of(recall != null, isExact, tuning != null), true) > 1) {
            throw RequestChecks.invalid(prefix + "give at most one of recall, exact and tuning");
        }
        if (tuning != null) {
            return new Effort.Given(tuning.check(prefix));
        }
        return isExact
                ? new Effort.Exact()
                : new Effort.Recall(
                        recall == null ? settings.targetRecall() : RequestChecks.recall(prefix + "recall", recall),
                        id != null);
    }
}
