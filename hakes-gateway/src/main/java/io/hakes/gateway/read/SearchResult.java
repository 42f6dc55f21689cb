package io.hakes.gateway.read;

import io.hakes.core.stage.StoredPoint;
import io.hakes.index.Tuning;
import io.hakes.index.scan.ScanPlan;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The result of one search.
 *
 * @param hits closest first, ties by id
 * @param sequence the last write that it saw
 * @param skipped how many candidates were skipped because they do not come after {@link VectorSearch#after}
 * @param partial whether a group or a shard was left out because it could not be reached
 * @param work what it cost
 * @param wider the tuning for another round, if this round had too few candidates
 * @param hybridScores null unless this is the result of a hybrid search
 */
public record SearchResult(
        List<StoredPoint> hits,
        long sequence,
        long skipped,
        boolean partial,
        Work work,
        @Nullable Tuning wider,
        @Nullable HybridScores hybridScores) {
    /** The scores that the two sides of a hybrid search gave before they were fused, by row key. */
    public record HybridScores(Map<Long, Float> vector, Map<Long, Float> keyword) {}

    SearchResult(
            List<StoredPoint> hits, long sequence, long skipped, boolean partial, Work work, @Nullable Tuning wider) {
        this(hits, sequence, skipped, partial, work, wider, null);
    }

    SearchResult withHybridScores(Map<Long, Float> vector, Map<Long, Float> keyword) {
        return new SearchResult(hits, sequence, skipped, partial, work, wider, new HybridScores(vector, keyword));
    }

    /** Returns this result with the work of the earlier rounds added. */
    SearchResult after(SearchResult earlier) {
        return new SearchResult(hits, sequence, skipped, partial, work.after(earlier.work), null);
    }

    /** Returns the approximate size of the hits in a response. */
    public long bytes() {
        long bytes = 0;
        for (StoredPoint hit : hits) {
            bytes += hit.bytes();
        }
        return bytes;
    }

    /**
     * The cost of one search. Searches that were sent together each get an equal share of the times.
     *
     * @param plan null for an exact search
     * @param candidates how many the filter stage listed; 0 if every point was a candidate
     */
    public record Work(@Nullable ScanPlan plan, long codesScanned, int candidates, long filterNanos, long refineNanos) {

        /** Returns the work of a step that scanned no codes. */
        static Work inStages(long filterNanos, long refineNanos) {
            return new Work(null, 0, 0, filterNanos, refineNanos);
        }

        /** Adds the work of the steps before this one. */
        Work after(Work earlier) {
            return new Work(
                    earlier.plan,
                    codesScanned + earlier.codesScanned,
                    candidates + earlier.candidates,
                    filterNanos + earlier.filterNanos,
                    refineNanos + earlier.refineNanos);
        }
    }
}
