package io.hakes.core.stage;

import io.hakes.index.refine.LastHit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The calls that a refine shard serves, and their responses. A call that names a row which has been compacted away
 * fails as {@code STALE}, unless it is a {@link Fetch} with {@code skipGone}.
 *
 * @param <R> the response
 */
public sealed interface RefineCall<R> extends StageCall<R> {

    /**
     * Scores candidates exactly, from their full vectors.
     *
     * @param queries each is answered with its k closest, closest first
     * @param at the sequence number as of which a query without keys sees the shard
     * @param maxBytes a larger response is refused
     */
    record Rank(List<Query> queries, long at, long maxBytes) implements RefineCall<List<Hits>> {
        static final int FEW_CANDIDATES = 4096;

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

    /**
     * The closest rows, and how many others were skipped because they do not rank after the query's {@code after} hit.
     */
    record Hits(List<StoredPoint> points, int passedOver) {}

    /** Returns the rows with these keys. With {@code skipGone}, those that are no longer here are left out. */
    record Fetch(long[] keys, Include include, boolean skipGone, long maxBytes)
            implements RefineCall<List<StoredPoint>> {
        @Override
        public boolean isHeavy() {
            return keys.length > 100;
        }
    }

    /** Picks the keys of up to {@code count} live rows at random. */
    record Sample(int count, long seed) implements RefineCall<long[]> {}

    /**
     * Returns the next points, in origin order, whose origins are between the two bounds; none when there are no more.
     */
    record Scan(long after, long before, Include include) implements RefineCall<List<StoredPoint>> {}

    /**
     * Counts the points as of a sequence number, and keeps that snapshot for {@link ScanHeld}. Compaction cannot remove
     * its rows for as long as such calls keep coming.
     */
    record Hold(long at) implements RefineCall<Long> {}

    /**
     * Scans whole points in the snapshot at {@code at}. A replica that does not hold that snapshot takes it, if it can.
     */
    record ScanHeld(long at, long after) implements RefineCall<List<StoredPoint>> {}
}
