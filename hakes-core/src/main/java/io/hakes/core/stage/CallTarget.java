package io.hakes.core.stage;

import io.hakes.core.collection.StreamId;
import io.hakes.index.segment.Expiry;

/**
 * Addresses a {@link StageCall}: the table that it reads, and the range of writes that the response must reflect.
 *
 * @param collection the collection's id
 * @param stream the filter group or refine shard
 * @param table which of its tables
 * @param minSequence the replica answers only once it has applied this write
 * @param maxSequence a filter group that has applied later writes responds as of this one, if it still can
 * @param expiry which points count as expired, and are left out of the response
 */
public record CallTarget(
        String collection, StreamId stream, int table, long minSequence, long maxSequence, Expiry expiry) {

    /** Targets the replica's latest state, with no point treated as expired. */
    public CallTarget(String collection, StreamId stream, int table, long minSequence) {
        this(collection, stream, table, minSequence, Long.MAX_VALUE, Expiry.NONE);
    }
}
