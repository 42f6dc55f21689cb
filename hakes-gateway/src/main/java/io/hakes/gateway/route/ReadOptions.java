package io.hakes.gateway.route;

import java.util.Collections;
import java.util.List;

/**
 * The consistency and completeness that a read requires.
 *
 * @param consistency which writes it must see
 * @param minSequence a write that it must see in any case, or 0
 * @param allowPartial whether a search may leave out a group or shard that cannot be reached
 */
public record ReadOptions(Consistency consistency, long minSequence, boolean allowPartial) {
    public static final ReadOptions SESSION = new ReadOptions(Consistency.SESSION, 0, false);

    /** Returns options that satisfy both. */
    public ReadOptions and(ReadOptions other) {
        return new ReadOptions(
                Collections.max(List.of(consistency, other.consistency)),
                Math.max(minSequence, other.minSequence),
                allowPartial && other.allowPartial);
    }
}
