package io.hakes.core.worker;

import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogPosition;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A worker's standing record of one replica, open or closed. It is all that an idle replica costs in memory.
 * {@link ReplicaCache} changes it, under its own monitor, and any thread may read the volatile fields.
 */
final class ReplicaSlot {
    /** Longer ago than any timeout. */
    private static final long NEVER = Long.MAX_VALUE / 4;

    final String collection;
    final StreamId stream;
    final LogTrimmer trimmer;
    final MemoryAccount.Share memory;

    volatile @Nullable OpenReplica open;

    /** How it was left; null while it is open or being closed, and until it has been opened for the first time. */
    volatile @Nullable Closed closed;

    /** The monotonic time of its last call or write. */
    volatile long usedAt = System.nanoTime() - NEVER;

    /** Set while calls wait for it to be opened. */
    @Nullable
    CompletableFuture<OpenReplica> opening;

    /** Incomplete while it is being closed, and cannot be opened again yet. */
    CompletableFuture<?> closing = CompletableFuture.completedFuture(null);

    /** Its share of the worker's total. */
    StageCall.Size counted = StageCall.Size.NONE;

    boolean retired;

    /**
     * A replica as it was when it was closed.
     *
     * @param status its last status
     * @param position where it stood, if it served and its checkpoint holds all that it had
     * @param table its one table, or -1 if a build had given it two
     * @param at the monotonic time of closing
     */
    record Closed(ReplicaStatus status, @Nullable LogPosition position, int table, long at) {}

    ReplicaSlot(String collection, StreamId stream, WorkerContext context) {
        this.collection = collection;
        this.stream = stream;
        trimmer = new LogTrimmer(collection, stream, context);
        memory = context.memory().newShare();
    }

    /** Returns how far it has followed the log, if that is known. */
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

    /** Returns the target's size if that can be told without opening the replica, as it can for most listings. */
    StageCall.@Nullable Size sizeIfClosed(CallTarget target) {
        return closed instanceof Closed last
                        && last.position() instanceof LogPosition position
                        && position.sequence() >= target.minSequence()
                        && last.table() == target.table()
                ? last.status().size()
                : null;
    }
}
