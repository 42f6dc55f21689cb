package io.hakes.core.stage;

import io.hakes.core.collection.StreamId;
import io.hakes.index.segment.Expiry;

/**
 * Whom a call is for.
 *
 * @param collection the collection's id
 * @param stream the filter group or refine shard
 * @param table which of its tables
 * @param minSequence the replica answers only once it has applied this write
 * @param maxSequence a filter group that has applied later writes answers as of this one, if it still can
 * @param expiry which points the answer leaves out
 */
public record CallTarget(
        String collection, StreamId stream, int table, long minSequence, long maxSequence, Expiry expiry) {

    /** Asks for all that the replica has. */
    public CallTarget(String collection, StreamId stream, int table, long minSequence) {
        this(collection, stream, table, minSequence, Long.MAX_VALUE, Expiry.NONE);
    }
}
