package io.hakes.gateway.maintain;

import io.hakes.core.collection.CollectionState;
import io.hakes.gateway.recall.Measurement;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The statistics of one collection, from which the {@link MaintenancePolicy} decides what jobs it needs.
 *
 * @param state the collection
 * @param points its live points
 * @param tombstones its dead rows, in the stage that has more
 * @param settled whether its size has been stable for a while, so that no bulk load is in progress
 * @param cooldownOver whether the cooldown after its last index job, which is many times that job's duration, has
 *     passed
 * @param writtenAt the sequence numbers at which a random sample of its points were written
 * @param sampledQueries how many distinct queries this gateway has sampled
 * @param measured its recall under the current search parameters and target, if that is known
 */
record CollectionStats(
        CollectionState state,
        long points,
        long tombstones,
        boolean settled,
        boolean cooldownOver,
        long[] writtenAt,
        int sampledQueries,
        @Nullable Measurement measured) {
    /** Returns the statistics as they will be once the size is stable and the cooldown is over, if nothing changes. */
    CollectionStats afterCooldown() {
        return new CollectionStats(state, points, tombstones, true, true, writtenAt, sampledQueries, measured);
    }

    /** Estimates the fraction of the points that were written after a sequence number. */
    double newSince(long sequence) {
        return (double) Arrays.stream(writtenAt).filter(at -> at > sequence).count() / Math.max(1, writtenAt.length);
    }
}
