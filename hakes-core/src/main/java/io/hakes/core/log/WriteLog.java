package io.hakes.core.log;

import io.hakes.core.collection.StreamId;
import java.util.List;
import java.util.Map;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/**
 * The write-ahead logs of all collections. Gateways append to them, and workers read them. A standalone server keeps
 * them in files, and a cluster in Redis Streams. Safe on any thread.
 */
public interface WriteLog {

    /**
     * Gives the append the next sequence number and adds all its entries, or none. They are durable when this emits.
     *
     * <p>Fails with {@code STALE} if the state has changed or the collection is gone, with {@code OVERLOADED} if the
     * log is full and the append does not change the state, and with {@code UNAVAILABLE} if the storage fails. After
     * {@code UNAVAILABLE} the append may or may not be in the log, but it cannot arrive later.
     */
    Mono<Long> append(LogAppend append);

    /**
     * Emits the head, or nothing if there is no such log. Fails if the log has lost a write made through this object.
     */
    Mono<LogHead> head(String collection);

    /**
     * Tells whether opening a log has been put off until its first use, as it is for a small local log. Callers should
     * leave such a log alone until it is needed, and read any other in advance.
     */
    boolean isDeferred(String collection);

    /** Returns a reader of one stream. This may block. */
    LogReader read(String collection, StreamId stream, long after);

    /** Notifies the listener of the appends of every process, until the result is disposed of. */
    Disposable watch(LogListener listener);

    /** Emits the checkpoint coverage of a stream that each node last reported, by node id. */
    Mono<Map<String, Long>> checkpoints(String collection, StreamId stream);

    /**
     * Records one node's checkpoint coverage, and emits {@link #checkpoints}. Heartbeats leave out idle replicas, so
     * this record is how other nodes know what they may trim, and which peer they can copy from.
     *
     * @param erased the node has carried out every {@link LogEntry.Erase} up to this sequence number
     * @param members the ids of the cluster's nodes. The records of any other node may be removed
     */
    Mono<Map<String, Long>> recordCheckpoint(
            String collection, StreamId stream, String node, long sequence, long erased, List<String> members);

    /** Emits the sequence number up to which each node last reported that it has erased deleted data, by node id. */
    Mono<Map<String, Long>> erasures(String collection, StreamId stream);

    /** Removes from {@link #checkpoints} a node that will not come back. */
    Mono<Void> forgetCheckpoint(String collection, StreamId stream, String node);

    /**
     * Deletes the entries that checkpoints cover.
     *
     * @param byAll the sequence number that is covered on every replica, including those whose nodes are absent
     * @param byPresent the sequence number that is covered on the replicas that are present; used when the log is
     *     filling up
     */
    Mono<Void> trim(String collection, StreamId stream, long byAll, long byPresent);

    /** Deletes the log. Doing so twice is harmless. */
    Mono<Void> drop(String collection);

    /** Frees what this object remembers about a collection that has been dropped, perhaps by another process. */
    default void forget(String collection) {}

    /** Emits whether a log that the catalog does not list was deleted by {@link #drop}, as opposed to lost. */
    Mono<Boolean> wasDropped(String collection);
}
