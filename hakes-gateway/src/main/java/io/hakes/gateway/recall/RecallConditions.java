package io.hakes.gateway.recall;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.TuningResult;

/**
 * What determines a search's recall apart from the data: the active version of the search parameters, when it was
 * tuned, and the target. When any of them changes, earlier measurements no longer apply.
 */
record RecallConditions(int version, long tunedAt, double target) {
    /** The collection must have an index. */
    static RecallConditions of(CollectionState state) {
        BuiltIndex index = requireNonNull(state.active().index());
        return new RecallConditions(
                index.activeVersion(),
                index.tuned().map(TuningResult::sequence).orElse(0L),
                state.settings().targetRecall());
    }

    boolean holdsFor(CollectionState state) {
        return state.active().index() != null && equals(of(state));
    }
}
