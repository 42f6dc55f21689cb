package io.hakes.core.worker;

import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogPosition;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A worker's permanent handle on one replica, whether that is open or closed. It is all that a closed replica costs in
 * memory. {@link ReplicaCache} changes it under its own monitor, except that {@link #usedAt} is also set without a
 * lock. Any thread may read the volatile fields.
 */
final class ReplicaHandle {
    /** Longer ago than any timeout. */
    private static final long NEVER = Long.MAX_VALUE / 4;

    final String collection;
    final StreamId stream;
    final LogTrimmer trimmer;
    final MemoryAccount.Share memory;

    volatile @Nullable OpenReplica open;

    /** Its state at closing; null while it is open or being closed, and until it has been opened for the first time. */
    volatile @Nullable Closed closed;

    /** The monotonic time of its last call or write. */
    volatile long usedAt = System.nanoTime() - NEVER;

    /** Set while calls wait for it to be opened. */
    @Nullable
    CompletableFuture<OpenReplica> opening;

    /** Incomplete while the replica is being closed, during which it cannot be reopened. */
    CompletableFuture<?> closing = CompletableFuture.completedFuture(null);

    /** The size that it currently contributes to {@link ReplicaCache#total}. */
    StageCall.Size counted = StageCall.Size.NONE;

    boolean retired;

    /**
     * A replica as it was when it was closed.
     *
     * @param status its last status
     * @param position its position, if it was ready and its checkpoint covers all that it had applied; otherwise null
     * @param table the number of its only table, or -1 if a build had given it two, or its position is null
     * @param at the monotonic time of closing
     */
    record Closed(ReplicaStatus status, @Nullable LogPosition position, int table, long at) {}

    ReplicaHandle(String collection, StreamId stream, WorkerContext context) {
        this.collection = collection;
        this.stream = stream;
        trimmer = new LogTrimmer(collection, stream, context);
        memory = context.memory().newShare();
    }

    /** Returns its position in the log, or null if that is not known. */
    @Nullable
    LogPosition position() {
        if (open instanceof OpenReplica now) {
            return now.replica.replicaState() instanceof ReplicaState replicaState ? replicaState.position() : null;
        }
        return closed instanceof Closed last ? last.position() : null;
    }

    /** Returns null if it has never been open, or is being closed. */
    @Nullable
    ReplicaStatus status() {
        if (open instanceof OpenReplica now) {
            return now.status();
        }
        return closed instanceof Closed last ? last.status() : null;
    }

    /** Returns the target's size if that is known without opening the replica, as it is for most listings. */
    StageCall.@Nullable Size sizeIfClosed(CallTarget target) {
        return closed instanceof Closed last
                        && last.position() instanceof LogPosition position
                        && position.sequence() >= target.minSequence()
                        && last.table() == target.table()
                ? last.status().size()
                : null;
    }
}
