package io.hakes.core.log;

import io.hakes.core.collection.StreamId;
import reactor.core.publisher.Mono;

/** The logs of all collections: files for a standalone server, Redis Streams for a cluster. Safe on any thread. */
public interface WriteLog {

    /**
     * Gives the append the next sequence number and adds all its entries, or none. They are durable when this emits.
     *
     * <p>Fails with {@code STALE} if the state has changed or the collection is gone, with {@code OVERLOADED} if a
     * plain write finds too much that is not yet trimmed, and with {@code UNAVAILABLE} if the storage fails. After
     * that last one the append may be in the log, but if it is not, it never will be.
     */
    Mono<Long> append(Append append);

    /** Emits the head, or nothing if there is no such log. Fails if the log lacks a write that this object made. */
    Mono<Head> head(String collection);

    LogReader read(String collection, StreamId stream, long after);

    /**
     * Lets go of entries that checkpoints cover.
     *
     * @param byAll covered on every replica, those that are away included
     * @param byPresent covered on the replicas that are present; used when the log is filling up
     */
    Mono<Void> trim(String collection, StreamId stream, long byAll, long byPresent);

    /** Deletes the log. Doing so twice is harmless. */
    Mono<Void> drop(String collection);
}
