package io.hakes.core.worker;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.StageCall;
import io.hakes.core.task.PeriodicTask;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/**
 * Opens and closes a worker's replicas. A replica is opened when a call or a write needs it. When it has been idle for
 * a while it writes a checkpoint, so that its log can be trimmed, and is then closed unless it is large.
 *
 * <p>The number of open replicas is bounded. Past three quarters of the bound, the least recently used are closed
 * without waiting for the timeout. The last eighth is kept for calls, so that a search never queues behind background
 * work. Small replicas are also closed early when they nearly fill their pool in the {@link MemoryAccount}.
 *
 * <p>The {@link Worker} owns it, any thread may call it, and a periodic task does the evicting. The monitor guards the
 * queues and the handles' transitions, and is never held for I/O.
 */
final class ReplicaCache {
    /** A replica that was used more recently is not evicted, since that call may still be waiting for a core. */
    private static final long MIN_IDLE_NANOS = Duration.ofMillis(100).toNanos();

    private static final Duration PAUSE_WHEN_CROWDED = Duration.ofMillis(10);

    /**
     * A replica that was closed with a problem is not reopened for this long, except for a call. Reopening it would
     * reset its back-off.
     */
    private static final long REOPEN_COOLDOWN_NANOS = Duration.ofSeconds(30).toNanos();

    private final WorkerContext context;
    private final int maxOpen;
    private final long timeoutNanos;
    private final PeriodicTask upkeep = new PeriodicTask("replicas", PeriodicTask.POLL_INTERVAL, this::maintain);
    private final Set<ReplicaHandle> open = ConcurrentHashMap.newKeySet();
    private final Set<ReplicaHandle> closedWithProblem = ConcurrentHashMap.newKeySet();

    /**
     * The replicas that the worker's readiness waits for. They stay open until they have caught up, or keep failing.
     */
    private final Set<ReplicaHandle> awaited = ConcurrentHashMap.newKeySet();

    private final SequencedSet<ReplicaHandle> wantedByCalls = new LinkedHashSet<>();
    private final SequencedSet<ReplicaHandle> wantedInBackground = new LinkedHashSet<>();
    private int closing;
    private boolean shutDown;
    private volatile StageCall.Size total = StageCall.Size.NONE;

    ReplicaCache(WorkerContext context) {
        this.context = context;
        maxOpen = context.assignment().idle().maxOpen();
        timeoutNanos = context.assignment().idle().timeout().toNanos();
    }

    void start() {
        upkeep.start();
    }

    /** Returns the replicas that are open now. */
    Stream<OpenReplica> openReplicas() {
        return open.stream().flatMap(handle -> Stream.ofNullable(handle.open));
    }

    /** Returns the replicas that are in use, are catching up after startup, or have a problem. */
    Stream<ReplicaHandle> active() {
        return Stream.concat(
                open.stream()
                        .filter(handle -> !isIdle(handle)
                                || awaited.contains(handle)
                                || (handle.open instanceof OpenReplica now && now.hasProblem())),
                closedWithProblem.stream().limit(maxOpen));
    }

    /** Returns the replicas that are worth their own metrics: the active ones and the large ones. */
    Stream<ReplicaHandle> metered() {
        return Stream.concat(
                        active(),
                        open.stream().filter(handle -> handle.open instanceof OpenReplica now && now.isLarge()))
                .distinct();
    }

    /** Returns the total size of all the replicas that have been open at some time since startup. */
    StageCall.Size total() {
        return total;
    }

    /** Returns a replica that has yet to catch up after startup, if there is one. */
    Optional<ReplicaHandle> firstAwaited() {
        return awaited.stream().filter(handle -> !isCaughtUpOrFailing(handle)).findFirst();
    }

    /** Emits the replica once it is open, which may be before it has caught up. */
    Mono<OpenReplica> openForCall(ReplicaHandle handle, boolean isUse) {
        CompletableFuture<OpenReplica> opening;
        synchronized (this) {
            if (handle.retired || shutDown) {
                return Mono.error(gone(handle));
            }
            if (isUse) {
                handle.usedAt = System.nanoTime();
            }
            if (handle.open instanceof OpenReplica now) {
                return Mono.just(now);
            }
            opening = handle.opening == null ? new CompletableFuture<>() : handle.opening;
            handle.opening = opening;
            wantedByCalls.add(handle);
        }
        openWaiting();
        if (!opening.isDone()) {
            upkeep.wake();
        }
        return Mono.fromFuture(opening, true)
                .timeout(
                        context.assignment().catchUpTimeout(),
                        Mono.error(() -> ErrorCode.OVERLOADED.because(
                                "all " + maxOpen + " replicas that this worker can keep open are busy")));
    }

    /**
     * Makes a replica compare itself with the log and catch up: now if it is open, and otherwise once there is room.
     */
    void check(ReplicaHandle handle) {
        synchronized (this) {
            if (handle.open instanceof OpenReplica now) {
                now.check();
            } else if (!handle.retired && !hasJustFailed(handle)) {
                wantedInBackground.add(handle);
            }
        }
        openWaiting();
    }

    /** As {@link #check}, for a replica that must catch up before the worker is ready. */
    void await(ReplicaHandle handle) {
        awaited.add(handle);
        check(handle);
    }

    /**
     * Takes a replica out of service for good. The result completes once any closing that is under way has ended. It
     * holds the replica if that was open, and the caller must then close it.
     */
    CompletableFuture<Optional<OpenReplica>> retire(ReplicaHandle handle) {
        CompletableFuture<Optional<OpenReplica>> rest;
        synchronized (this) {
            Optional<OpenReplica> wasOpen = Optional.ofNullable(handle.open);
            wasOpen.ifPresent(OpenReplica::stop);
            wasOpen.ifPresent(OpenReplica::releaseMemory);
            handle.retired = true;
            handle.open = null;
            handle.closed = null;
            List.of(open, closedWithProblem, awaited, wantedByCalls, wantedInBackground)
                    .forEach(set -> set.remove(handle));
            count(handle, StageCall.Size.NONE);
            rest = handle.closing.handle((_, _) -> {
                handle.memory.set(0, 0, 0);
                return wasOpen;
            });
        }
        refuseCalls(handle);
        openWaiting();
        return rest;
    }

    /** Closes every replica without writing a checkpoint. The log still has whatever the checkpoints lack. */
    void close() {
        upkeep.close();
        List<ReplicaHandle> waiting;
        synchronized (this) {
            shutDown = true;
            waiting = List.copyOf(wantedByCalls);
        }
        waiting.forEach(this::refuseCalls);
        List<OpenReplica> replicas = openReplicas().toList();
        replicas.forEach(OpenReplica::stop);
        replicas.forEach(replica -> replica.close(shuttingDown()));
    }

    private void maintain() {
        List<Candidate> candidates = new ArrayList<>();
        for (ReplicaHandle handle : open) {
            if (handle.open instanceof OpenReplica now && maintain(handle, now)) {
                candidates.add(new Candidate(handle, now, handle.usedAt));
            }
        }
        int excess = open.size() - maxOpen * 3 / 4;
        if (excess > 0) {
            evict(candidates, excess);
        } else if (context.memory().isCacheNearlyFull()) {
            candidates.removeIf(each -> each.replica().isLarge());
            evict(candidates, Math.ceilDiv(candidates.size(), 4));
        }
        openWaiting();
        if (hasQueue() || openReplicas().anyMatch(OpenReplica::isPostponed)) {
            upkeep.pauseOnceFor(PAUSE_WHEN_CROWDED);
        }
    }

    /**
     * Starts an open replica's due tasks, or closes it if it is idle. Returns whether it is a candidate for eviction.
     */
    private boolean maintain(ReplicaHandle handle, OpenReplica now) {
        if (now.takeUsed()) {
            handle.usedAt = System.nanoTime();
        }
        boolean ready = now.replica.isReady();
        if (ready) {
            count(handle, now.status().size());
        }
        if (isCaughtUpOrFailing(handle)) {
            awaited.remove(handle);
        }
        boolean idle = isIdle(handle);
        if (idle && ready && !now.isSaved()) {
            now.checkpointer.requestSave();
        }
        now.startDueTasks(!idle);
        if (awaited.contains(handle) || now.isPostponed()) {
            return false;
        }
        boolean unneeded = idle && ready && now.isSaved() && !now.hasProblem() && !now.isLarge();
        return !(unneeded && closeIfQuiet(handle, now, handle.usedAt));
    }

    private record Candidate(ReplicaHandle handle, OpenReplica replica, long usedAt) {}

    /**
     * Evicts the least recently used. Large replicas are the most expensive to reopen, so they are spared while they
     * number at most half of the limit.
     */
    private void evict(List<Candidate> candidates, int count) {
        long time = System.nanoTime();
        boolean spareLarge =
                candidates.stream().filter(each -> each.replica().isLarge()).count() <= maxOpen / 2;
        candidates.stream()
                .filter(each -> time - each.usedAt() > MIN_IDLE_NANOS)
                .filter(each -> !(spareLarge && each.replica().isLarge()))
                // One that has writes which the log has lost must stay open and refuse calls until a restart.
                .filter(each -> !each.replica().replica.isAheadOfLog())
                .sorted(Comparator.comparingLong(each -> each.usedAt() - time))
                .limit(count)
                .forEach(each -> {
                    OpenReplica victim = each.replica();
                    // One with a problem may be unable to save, and the log still has its unsaved writes.
                    if (victim.isSaved() || victim.hasProblem()) {
                        closeIfQuiet(each.handle(), victim, each.usedAt());
                    } else {
                        victim.checkpointer.requestSave();
                        victim.startDueTasks(false);
                    }
                });
    }

    private synchronized boolean closeIfQuiet(ReplicaHandle handle, OpenReplica now, long usedAt) {
        if (now.takeUsed()) {
            handle.usedAt = System.nanoTime();
        }
        if (!now.equals(handle.open) || handle.usedAt != usedAt || !now.isQuiet()) {
            return false;
        }
        CompletableFuture<Void> done = new CompletableFuture<>();
        context.threads().opening.execute(() -> finishClosing(handle, now, done));
        handle.closing = done;
        handle.open = null;
        open.remove(handle);
        closing++;
        return true;
    }

    private void finishClosing(ReplicaHandle handle, OpenReplica replica, CompletableFuture<Void> done) {
        // Taking the monitor waits until closeIfQuiet has removed the replica from its handle.
        synchronized (this) {
            replica.stop();
        }
        ReplicaHandle.Closed closed = null;
        try {
            // A call that found it open a moment ago gets STALE, and is retried.
            closed = replica.close(ErrorCode.STALE.because(handle.stream.label() + " has just been closed"));
        } finally {
            synchronized (this) {
                closing--;
                if (!handle.retired && closed != null) {
                    handle.closed = closed;
                    if (closed.status().problem() != null || closed.status().checkpointProblem() != null) {
                        closedWithProblem.add(handle);
                    } else if (closed.position() == null) {
                        // It had not caught up, or it applied a write between the decision and the closing.
                        wantedInBackground.add(handle);
                    }
                }
            }
            done.complete(null);
            openWaiting();
        }
    }

    /** Opens as many of the waiting replicas as there is room for. */
    private void openWaiting() {
        List<Runnable> completions = new ArrayList<>();
        synchronized (this) {
            openWaiting(wantedByCalls, maxOpen, completions);
            openWaiting(wantedInBackground, maxOpen * 7 / 8, completions);
        }
        completions.forEach(Runnable::run);
    }

    private void openWaiting(SequencedSet<ReplicaHandle> queue, int room, List<Runnable> completions) {
        for (Iterator<ReplicaHandle> next = queue.iterator();
                next.hasNext() && !shutDown && open.size() + closing < room; ) {
            ReplicaHandle handle = next.next();
            if (!handle.closing.isDone()) {
                continue;
            }
            OpenReplica replica = handle.open instanceof OpenReplica now ? now : new OpenReplica(handle, context);
            handle.open = replica;
            handle.closed = null;
            open.add(handle);
            closedWithProblem.remove(handle);
            next.remove();
            if (handle.opening instanceof CompletableFuture<OpenReplica> calls) {
                handle.opening = null;
                completions.add(() -> calls.complete(replica));
            }
            replica.check();
        }
    }

    private synchronized boolean hasQueue() {
        return !wantedByCalls.isEmpty() || !wantedInBackground.isEmpty();
    }

    private synchronized void count(ReplicaHandle handle, StageCall.Size size) {
        StageCall.Size now = handle.retired ? StageCall.Size.NONE : size;
        StageCall.Size before = handle.counted;
        handle.counted = now;
        total = total.plus(now).plus(new StageCall.Size(-before.points(), -before.tombstones(), -before.bytes()));
    }

    private void refuseCalls(ReplicaHandle handle) {
        CompletableFuture<OpenReplica> calls;
        HakesException reason;
        synchronized (this) {
            calls = handle.opening;
            handle.opening = null;
            reason = gone(handle);
        }
        if (calls != null) {
            calls.completeExceptionally(reason);
        }
    }

    private boolean isIdle(ReplicaHandle handle) {
        return System.nanoTime() - handle.usedAt > timeoutNanos;
    }

    private boolean hasJustFailed(ReplicaHandle handle) {
        return closedWithProblem.contains(handle)
                && handle.closed instanceof ReplicaHandle.Closed last
                && System.nanoTime() - last.at() < REOPEN_COOLDOWN_NANOS;
    }

    private static boolean isCaughtUpOrFailing(ReplicaHandle handle) {
        return handle.open instanceof OpenReplica now && (now.replica.isReady() || now.follower.keepsFailing());
    }

    private static HakesException gone(ReplicaHandle handle) {
        return handle.retired ? ErrorCode.STALE.because(handle.stream.label() + " has been retired") : shuttingDown();
    }

    private static HakesException shuttingDown() {
        return ErrorCode.UNAVAILABLE.because("the worker is shutting down");
    }
}
