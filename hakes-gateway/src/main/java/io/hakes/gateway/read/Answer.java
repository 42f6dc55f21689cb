package io.hakes.gateway.read;

import io.hakes.core.stage.StoredPoint;
import io.hakes.index.scan.ScanPlan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of one search.
 *
 * @param hits closest first, ties by id
 * @param partial whether a group or a shard was left out because it could not be reached
 * @param work what it took
 */
public record Answer(List<StoredPoint> hits, boolean partial, Work work) {
    /** About how much the hits add to a response. */
    public long bytes() {
        long bytes = 0;
        for (StoredPoint hit : hits) {
            bytes += hit.bytes();
        }
        return bytes;
    }

    /**
     * The work of one search. Searches that were sent together each get an even share of the times.
     *
     * @param plan null for an exact search
     * @param partitionsScanned the most that any filter group scanned
     * @param candidates how many the filter stage named; none when it meant every point
     */
    public record Work(
            @Nullable ScanPlan plan,
            int partitionsScanned,
            long codesScanned,
            int candidates,
            long filterNanos,
            long refineNanos) {

        /** Adds the work of the slices before this one. */
        Work after(Work earlier) {
            return new Work(
                    earlier.plan,
                    earlier.partitionsScanned,
                    codesScanned + earlier.codesScanned,
                    candidates + earlier.candidates,
                    filterNanos + earlier.filterNanos,
                    refineNanos + earlier.refineNanos);
        }
    }
}
