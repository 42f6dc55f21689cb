package io.hakes.gateway.recall;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Tuned;

/** What decides a search's recall, the data aside. When it changes, earlier answers no longer count. */
record Regime(int version, long tunedAt, double target) {
    /** The collection must have an index. */
    static Regime of(CollectionState state) {
        BuiltIndex index = requireNonNull(state.active().index());
        return new Regime(
                index.activeVersion(),
                index.tuned().map(Tuned::sequence).orElse(0L),
                state.settings().targetRecall());
    }

    boolean holdsFor(CollectionState state) {
        return state.active().index() != null && equals(of(state));
    }
}
