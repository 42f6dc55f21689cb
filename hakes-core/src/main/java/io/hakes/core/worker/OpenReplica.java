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
 * A replica whose tables are in memory, with the three tasks that follow its log, write its checkpoints and trim the
 * log. None of them holds a thread while it has nothing to do. Once closed it is not used again.
 */
final class OpenReplica {
    /** A replica of this size is not closed merely for being idle, since a search would notice its opening. */
    private static final long LARGE_BYTES = 8 << 20;

    private static final Duration PAUSE_FOR_CHECKPOINT = Duration.ofMillis(2);

    /** After this wait for room it is loaded anyway, since the others may all be in use. Writes get 507 if need be. */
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

    /** Searches set this in place of reading the clock, and {@link ReplicaCache} clears it. */
    private volatile boolean used;

    /** Set while its loading waits for other replicas to be closed. */
    private volatile boolean postponed;

    /** Whether the entries of the present step are new writes, which count as a use. For the follower's task. */
    private boolean caughtUp;

    /** Guarded by this. */
    private boolean released;

    OpenReplica(ReplicaSlot slot, WorkerContext context) {
        WorkerThreads threads = context.threads();
        replica = new Replica(slot.collection, slot.stream);
        checkpointer = context.checkpointsOf(replica);
        follower = new LogFollower(replica, checkpointer, context, slot.position(), this::afterEntry);
        account = context.memory();
        memory = slot.memory;
        trimmer = slot.trimmer;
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

    /** Tells whether it has been used since this was last asked. */
    boolean takeUsed() {
        boolean was = used;
        if (was) {
            used = false;
        }
        return was;
    }

    /** Has it read on in the log. */
    void wake() {
        following.wake();
    }

    /** Has it compare itself with the log's head, and read on. */
    void check() {
        follower.requestCheck();
        following.wake();
    }

    /** A call that has to wait wakes the follower, so it never depends on a notification. */
    Mono<StageTable> reach(CallTarget target, Duration patience) {
        return replica.reach(target, patience, following::wake);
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
        if (account.isTight() && saving.isIdle()) {
            checkpointer.requestPurge();
        }
        if (saving.isIdle() && checkpointer.isDue()) {
            saving.wake();
        }
        if (trimming.isIdle() && (isTrimOwed() || (inUse && trimmer.isRetryDue()))) {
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

    /** Stops counting its memory, as it is about to be closed or deleted. */
    synchronized void releaseMemory() {
        released = true;
        memory.keepResident();
    }

    boolean isInTrouble() {
        return replica.hasFailed() || checkpointer.problem() != null;
    }

    /** Tells whether its checkpoint holds all that it has, and nothing that it was asked to erase. */
    boolean isSaved() {
        return !(replica.replicaState() instanceof ReplicaState replicaState)
                || (replicaState.position().sequence() <= checkpointer.covered() && replicaState.erasureRequest() == 0);
    }

    /** Tells whether no task is running or owed, and no call is waiting. */
    boolean isQuiet() {
        return !postponed
                && following.isIdle()
                && saving.isIdle()
                && trimming.isIdle()
                && !isTrimOwed()
                && !replica.hasWaiters();
    }

    /** Asks its tasks to stop, and does not wait for them. */
    void stop() {
        follower.stop();
        List.of(following, saving, trimming).forEach(SerialTask::stop);
    }

    /** Stops following, and keeps all that the replica holds apart from its own checkpoint. */
    void rescue() throws IOException {
        stop();
        following.close();
        follower.rescue();
    }

    /** Waits until nothing runs for it any more, turns its callers away, and releases its memory and files. */
    ReplicaSlot.Closed close(HakesException reason) {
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
        saving.close();
        trimming.close();
        checkpointer.close();
        checkpointer.unmap();
        releaseMemory();
        return new ReplicaSlot.Closed(status, position, table, System.nanoTime());
    }

    private Executor poolToFollowOn(WorkerThreads threads) {
        return follower.needsCopy() ? threads.copying : replica.isReady() ? threads.following : threads.opening;
    }

    /** Goes to the back of the queue after each batch, so that a long way to catch up delays no other replica. */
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

    /** Starts a checkpoint when unsaved rows pile up, and waits for it when they fill their part of the memory. */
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
        // Saving may have found a damaged file, which is for the follower to deal with.
        following.wake();
        if (isTrimOwed()) {
            trimming.wake();
        }
    }

    private boolean isTrimOwed() {
        return replica.replicaState() != null && trimmer.isOwed(checkpointer.coverage(), replica.isReady());
    }

    private void trim() {
        boolean ready = replica.isReady();
        trimmer.run(checkpointer.coverage(), ready);
    }
}
