package io.hakes.core.stage;

import io.hakes.index.refine.LastHit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What can be asked of a refine shard. A call that names a version which has been compacted away fails as
 * {@code STALE}.
 *
 * @param <R> the answer
 */
public sealed interface RefineCall<R> extends StageCall<R> {

    /**
     * Ranks exactly.
     *
     * @param queries each is answered with its k closest, closest first
     * @param at the sequence number as of which a query without keys sees the shard
     * @param maxBytes a larger answer is refused
     */
    record Rank(List<Query> queries, long at, long maxBytes) implements RefineCall<List<Hits>> {
        private static final int FEW_CANDIDATES = 4096;

        @Override
        public boolean isHeavy() {
            return queries.size() != 1
                    || !(queries.getFirst().keys() instanceof long[] keys && keys.length <= FEW_CANDIDATES);
        }
    }

    /** One search among the given candidates, or among all rows if {@code keys} is null. */
    record Query(
            float[] vector,
            int k,
            long @Nullable [] keys,
            Include include,
            @Nullable LastHit after) {}

    /** The closest rows, and how many others were left out because they are not after the query's last hit. */
    record Hits(List<StoredPoint> points, int passedOver) {}

    /** Returns these versions. With {@code skipGone}, those that are no longer here are left out. */
    record Fetch(long[] keys, Include include, boolean skipGone, long maxBytes)
            implements RefineCall<List<StoredPoint>> {
        @Override
        public boolean isHeavy() {
            return keys.length > 100;
        }
    }

    /** Picks the keys of up to {@code count} live rows at random. */
    record Sample(int count, long seed) implements RefineCall<long[]> {}

    /** Returns, in origin order, some points with origins between the two bounds; none when there are no more. */
    record Scan(long after, long before, Include include) implements RefineCall<List<StoredPoint>> {}

    /**
     * Counts the points as of a sequence number, and holds them for {@link ScanHeld}: compaction cannot take them away
     * for as long as such calls keep coming.
     */
    record Hold(long at) implements RefineCall<Long> {}

    /** Scans whole points as of a sequence number. A replica that does not hold it yet starts to, if it can. */
    record ScanHeld(long at, long after) implements RefineCall<List<StoredPoint>> {}
}
