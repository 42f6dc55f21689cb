package io.hakes.gateway.maintain;

import io.hakes.core.collection.CollectionState;
import io.hakes.gateway.recall.Measurement;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What the {@link MaintenanceScheduler} knows of a collection when it asks for {@link MaintenancePolicy}.
 *
 * @param state the collection
 * @param points its live points
 * @param tombstones its dead rows, in the stage that has more
 * @param settled whether its size has held still for a while, so that no bulk load is under way
 * @param rested whether it has gone without an index job for many times as long as the last one took
 * @param writtenAt the sequence numbers at which a random sample of its points were written
 * @param sampledQueries how many distinct queries this gateway holds
 * @param measured its recall as it is searched now, if that is known
 */
record CollectionStats(
        CollectionState state,
        long points,
        long tombstones,
        boolean settled,
        boolean rested,
        long[] writtenAt,
        int sampledQueries,
        @Nullable Measurement measured) {
    /** Returns the condition that it will be in after a rest, if nothing else happens. */
    CollectionStats afterRest() {
        return new CollectionStats(state, points, tombstones, true, true, writtenAt, sampledQueries, measured);
    }

    /** Returns about what share of the points were written after a sequence number. */
    double newSince(long sequence) {
        return (double) Arrays.stream(writtenAt).filter(at -> at > sequence).count() / Math.max(1, writtenAt.length);
    }
}
