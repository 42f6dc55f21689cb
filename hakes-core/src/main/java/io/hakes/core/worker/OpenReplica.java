package io.hakes.core.worker;

import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogPosition;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.task.SerialTask;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import reactor.core.publisher.Mono;

/**
 * Owns and schedules the parts that a replica has only while it is in memory: its {@link Replica}, {@link LogFollower}
 * and {@link Checkpointer}. It also runs the {@link LogTrimmer}, and counts the replica's memory. Three serial tasks
 * follow the log, write checkpoints and trim the log, and none holds a thread while it has nothing to do, except a
 * follower that is tailing the log. {@link ReplicaCache} creates and closes it, and a closed one is not used again.
 */
final class OpenReplica {
    /** A replica of this size is not closed merely for being idle, since reopening it would delay a search. */
    private static final long LARGE_BYTES = 8 << 20;

    private static final Duration PAUSE_FOR_CHECKPOINT = Duration.ofMillis(2);

    /**
     * How long loading waits for room in the cache. After that it goes ahead, since the other replicas may all be in
     * use, and writes get 507 if memory runs short.
     */
    private static final long LONGEST_POSTPONEMENT_NANOS = Duration.ofSeconds(2).toNanos();

    final Replica replica;
    final Checkpointer checkpointer;
    final LogFollower follower;
    private final MemoryAccount account;
    private final MemoryAccount.Share memory;
    private final LogTrimmer trimmer;
    private final SerialTask following;
    private final SerialTask saving;
    private final SerialTask trimming;
    private final long openedAt = System.nanoTime();

    /** Searches set this flag instead of reading the clock, and {@link ReplicaCache} clears it. */
    private volatile boolean used;

    /** Set while its loading waits for other replicas to be closed. */
    private volatile boolean postponed;

    /**
     * Whether the current step applies new writes, which count as a use, and not a backlog. Only the follower's task
     * uses it.
     */
    private boolean caughtUp;

    /** Guarded by this. */
    private boolean released;

    OpenReplica(ReplicaHandle handle, WorkerContext context) {
        WorkerThreads threads = context.threads();
        replica = new Replica(handle.collection, handle.stream);
        checkpointer = new Checkpointer(
                context.directory(handle.collection, handle.stream),
                replica,
                context.tableFactory(),
                context.assignment().checkpointPolicy());
        follower = new LogFollower(replica, checkpointer, context, handle.position(), this::afterEntry);
        account = context.memory();
        memory = handle.memory;
        trimmer = handle.trimmer;
        following = new SerialTask(task -> poolToFollowOn(threads).execute(task), this::follow);
        saving = new SerialTask(threads.saving, this::save);
        trimming = new SerialTask(threads.following, this::trim);
    }

    ReplicaStatus status() {
        return replica.status(checkpointer.covered(), checkpointer.problem());
    }

    void markUsed() {
        if (!used) {
            used = true;
        }
    }

    /** Tells whether it has been used since the last call of this method. */
    boolean takeUsed() {
        boolean was = used;
        if (was) {
            used = false;
        }
        return was;
    }

    /** Makes the follower read any new entries. */
    void wake() {
        following.wake();
    }

    /** Makes the follower compare the replica with the log's head, and read any new entries. */
    void check() {
        follower.requestCheck();
        following.wake();
    }

    /**
     * As {@link Replica#awaitTable}. A call that has to wait wakes the follower, so it never depends on a notification.
     */
    Mono<StageTable> awaitTable(CallTarget target, Duration timeout) {
        return replica.awaitTable(target, timeout, following::wake);
    }

    /** Starts whichever of its tasks is due. */
    void startDueTasks(boolean inUse) {
        if (follower.isRetryDue() || (postponed && !shouldPostpone())) {
            following.wake();
        }
        countMemory();
        if (memory.shouldSave()) {
            checkpointer.requestSave();
        }
        if (account.isNearLimit() && saving.isIdle()) {
            checkpointer.requestPurge();
        }
        if (saving.isIdle() && checkpointer.isDue()) {
            saving.wake();
        }
        if (trimming.isIdle() && (isTrimPending() || (inUse && trimmer.isRetryDue()))) {
            trimming.wake();
        }
    }

    boolean isLarge() {
        return replica.replicaState() instanceof ReplicaState replicaState
                && replicaState.footprint().total() >= LARGE_BYTES;
    }

    boolean isPostponed() {
        return postponed;
    }

    /** Brings its share of the process's memory up to date. One that is not loaded keeps what it had reserved. */
    synchronized void countMemory() {
        if (released) {
            return;
        }
        if (replica.replicaState() instanceof ReplicaState replicaState) {
            ReplicaState.Footprint now = replicaState.footprint();
            boolean large = now.total() >= LARGE_BYTES;
            memory.set(large ? now.reserved() : 0, large ? 0 : now.reserved(), now.unsaved());
        } else {
            memory.keepResident();
        }
    }

    /**
     * Stops updating its share of the memory, as it is about to be closed or deleted. A large replica's index stays
     * reserved, since it is needed again on reopening.
     */
    synchronized void releaseMemory() {
        released = true;
        memory.keepResident();
    }

    boolean hasProblem() {
        return replica.hasFailed() || checkpointer.problem() != null;
    }

    /** Tells whether its checkpoint covers every write that it has applied, and no erasure is pending. */
    boolean isSaved() {
        return !(replica.replicaState() instanceof ReplicaState replicaState)
                || (replicaState.position().sequence() <= checkpointer.covered() && replicaState.erasureRequest() == 0);
    }

    /** Tells whether no task is running or pending, and no call is waiting. */
    boolean isQuiet() {
        return !postponed
                && following.isIdle()
                && saving.isIdle()
                && trimming.isIdle()
                && !isTrimPending()
                && !replica.hasWaiters();
    }

    /** Asks its tasks to stop, and does not wait for them. */
    void stop() {
        follower.stop();
        List.of(following, saving, trimming).forEach(SerialTask::stop);
    }

    /** Stops following, and saves the replica's state in the rescue directory. */
    void rescue() throws IOException {
        stop();
        following.close();
        follower.rescue();
    }

    /** Waits for its tasks to end, fails the waiting calls with {@code reason}, and releases its memory and files. */
    ReplicaHandle.Closed close(HakesException reason) {
        stop();
        following.close();
        follower.close();
        ReplicaStatus status = status();
        ReplicaState replicaState = status.ready() && isSaved() ? replica.replicaState() : null;
        LogPosition position = replicaState == null ? null : replicaState.position();
        int table = replicaState == null || replicaState.collection().pending() != null
                ? -1
                : replicaState.collection().active().table(replica.stream());
        replica.fail(reason);
        // The checkpointer is closed first, since that is what ends a long compaction early.
        checkpointer.close();
        saving.close();
        trimming.close();
        checkpointer.unmap();
        releaseMemory();
        return new ReplicaHandle.Closed(status, position, table, System.nanoTime());
    }

    private Executor poolToFollowOn(WorkerThreads threads) {
        return follower.needsCopy() ? threads.copying : replica.isReady() ? threads.following : threads.opening;
    }

    /**
     * Runs one step and then requeues itself, so that a long catch-up delays no other replica. A follower that is
     * tailing the log keeps its thread instead.
     */
    private void follow() {
        postponed = shouldPostpone();
        if (postponed) {
            return;
        }
        boolean more;
        do {
            caughtUp = replica.isReady();
            more = follower.step();
        } while (more && follower.isTailing());
        countMemory();
        if (more) {
            following.wake();
        }
    }

    private boolean shouldPostpone() {
        return replica.replicaState() == null
                && account.isCacheFull()
                && System.nanoTime() - openedAt < LONGEST_POSTPONEMENT_NANOS;
    }

    private void afterEntry() {
        if (caughtUp) {
            markUsed();
        }
        keepWithinMemory();
    }

    /** Starts a checkpoint when there are many unsaved rows, and waits for it when they fill their pool. */
    private void keepWithinMemory() {
        countMemory();
        while (memory.shouldSave() && checkpointer.canSave() && !follower.isStopped()) {
            checkpointer.requestSave();
            if (!checkpointer.isDue()) {
                return;
            }
            if (saving.isIdle()) {
                saving.wake();
            }
            if (!memory.mustSave()) {
                return;
            }
            LockSupport.parkNanos(PAUSE_FOR_CHECKPOINT.toNanos());
            countMemory();
        }
    }

    private void save() {
        checkpointer.save();
        countMemory();
        // Saving may have found a damaged file, which the follower must handle.
        following.wake();
        if (isTrimPending()) {
            trimming.wake();
        }
    }

    private boolean isTrimPending() {
        return replica.replicaState() != null && trimmer.needsReport(checkpointer.coverage(), replica.isReady());
    }

    private void trim() {
        boolean ready = replica.isReady();
        trimmer.run(checkpointer.coverage(), ready);
    }
}
