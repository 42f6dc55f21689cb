package io.hakes.core.log;

import io.hakes.core.collection.StreamId;
import java.util.List;
import java.util.Map;
import reactor.core.Disposable;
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
    Mono<Long> append(LogAppend append);

    /** Emits the head, or nothing if there is no such log. Fails if the log lacks a write that this object made. */
    Mono<LogHead> head(String collection);

    /**
     * Tells whether a log has been left unopened since the start, because it is small and cannot go out of reach. Such
     * a log should not be asked for until it is needed. Every other is best read ahead of its first use.
     */
    boolean isDeferred(String collection);

    /** Returns a reader of one stream. This may block. */
    LogReader read(String collection, StreamId stream, long after);

    /** Tells the listener of the appends of every process, until the result is disposed of. */
    Disposable watch(LogListener listener);

    /** Emits how far each node last said that its checkpoint of a stream reaches, by node id. */
    Mono<Map<String, Long>> checkpoints(String collection, StreamId stream);

    /**
     * Notes how far one node's checkpoint reaches, and emits {@link #checkpoints}. A heartbeat says nothing of an idle
     * replica, so this is how the others know what they may trim, and whom they can copy from.
     *
     * @param erased its files hold nothing that a {@link LogEntry.Erase} up to this one was about
     * @param members the ids of the cluster's nodes; what any other node has said may be forgotten
     */
    Mono<Map<String, Long>> recordCheckpoint(
            String collection, StreamId stream, String node, long sequence, long erased, List<String> members);

    /** Emits how far each node last said that it has erased, by node id. */
    Mono<Map<String, Long>> erasures(String collection, StreamId stream);

    /** Removes from {@link #checkpoints} a node that will not come back. */
    Mono<Void> forgetCheckpoint(String collection, StreamId stream, String node);

    /**
     * Lets go of entries that checkpoints cover.
     *
     * @param byAll covered on every replica, those that are away included
     * @param byPresent covered on the replicas that are present; used when the log is filling up
     */
    Mono<Void> trim(String collection, StreamId stream, long byAll, long byPresent);

    /** Deletes the log. Doing so twice is harmless. */
    Mono<Void> drop(String collection);

    /** Emits whether a log that the catalog does not list was deleted by {@link #drop}, as opposed to lost. */
    Mono<Boolean> wasDropped(String collection);
}
