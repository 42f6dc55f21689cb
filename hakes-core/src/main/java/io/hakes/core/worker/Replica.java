package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * Decides whether one open replica can answer a stage call now, and makes the call wait or fail if it cannot. It tracks
 * whether the replica is ready or has failed, and refers to the {@link ReplicaState} that has the data. A replica is
 * one worker's copy of one stream. The {@link LogFollower} advances it, the {@link Checkpointer} replaces its state,
 * and any thread may read it.
 */
final class Replica {
    private final String collection;
    private final StreamId stream;
    private final Map<MonoSink<StageTable>, CallTarget> waiting = new ConcurrentHashMap<>();

    private volatile @Nullable ReplicaState replicaState;
    private volatile boolean ready;
    /** The error with which calls fail at once; null while they can be answered or may wait. */
    private volatile @Nullable HakesException problem;

    private volatile long head;

    Replica(String collection, StreamId stream) {
        this.collection = collection;
        this.stream = stream;
    }

    String collection() {
        return collection;
    }

    StreamId stream() {
        return stream;
    }

    /** Returns null until the checkpoint has been loaded, and again once a failure or closing has unloaded it. */
    @Nullable
    ReplicaState replicaState() {
        return replicaState;
    }

    /** Returns the target's table if it can answer at once, as it nearly always can, and otherwise null. */
    @Nullable
    StageTable tableIfReady(CallTarget target) {
        ReplicaState now = replicaState;
        return problem == null && hasReached(now, target) ? requireNonNull(now).stage(target.table()) : null;
    }

    /**
     * Emits the target's table once this replica has caught up and applied the target's sequence number. If it has to
     * wait, it runs {@code onWait} first.
     */
    Mono<StageTable> awaitTable(CallTarget target, Duration timeout, Runnable onWait) {
        Mono<StageTable> reached = Mono.create(sink -> {
            if (!tryComplete(sink, target)) {
                waiting.put(sink, target);
                sink.onDispose(() -> waiting.remove(sink));
                if (!tryComplete(sink, target)) {
                    onWait.run();
                }
            }
        });
        return ready && applied() >= target.minSequence()
                ? reached
                : reached.timeout(
                        timeout,
                        Mono.error(() -> ErrorCode.UNAVAILABLE.because(
                                stream.label() + " is still catching up: it has applied write " + applied() + " of "
                                        + Math.max(head, target.minSequence()))));
    }

    /**
     * Replaces the state, and closes the old one. Nothing is served until {@link #markAdvanced} reports it caught up.
     */
    void reset(@Nullable ReplicaState fresh) {
        ready = false;
        ReplicaState old = replicaState;
        replicaState = fresh;
        if (old != null && !old.equals(fresh)) {
            old.close();
        }
    }

    /**
     * Records that the replica is consistent with a log that ends at {@code logHead}. Clears any problem, and resumes
     * the waiting calls that can now be answered.
     */
    void markAdvanced(long logHead, boolean caughtUp) {
        head = logHead;
        problem = null;
        ready = ready || caughtUp;
        waiting.forEach(this::tryComplete);
    }

    void fail(HakesException reason) {
        problem = reason;
        ready = false;
        waiting.forEach(this::tryComplete);
    }

    /** Fails the replica as unavailable, and returns the exception for the caller to throw. */
    HakesException cannotServe(String reason, @Nullable Throwable cause) {
        String detail = stream.label() + " cannot serve: " + reason;
        HakesException failure =
                cause == null ? ErrorCode.UNAVAILABLE.because(detail) : ErrorCode.UNAVAILABLE.because(detail, cause);
        fail(failure);
        return failure;
    }

    /** Makes calls wait until {@link #markAdvanced} reports it caught up again. */
    void suspend() {
        ready = false;
    }

    boolean isReady() {
        return ready;
    }

    boolean hasFailed() {
        return problem != null;
    }

    boolean hasWaiters() {
        return !waiting.isEmpty();
    }

    /** Tells whether it holds writes that the log has lost. */
    boolean isAheadOfLog() {
        return problem instanceof DataLossException;
    }

    ReplicaStatus status(long checkpointed, @Nullable String checkpointProblem) {
        HakesException failure = problem;
        long applied = applied();
        return new ReplicaStatus(
                collection,
                stream,
                ready,
                applied,
                checkpointed,
                Math.max(0, head - applied),
                replicaState instanceof ReplicaState now ? now.size() : StageCall.Size.NONE,
                failure == null ? null : failure.getMessage(),
                checkpointProblem);
    }

    private long applied() {
        ReplicaState now = replicaState;
        return now == null ? 0 : now.position().sequence();
    }

    private boolean hasReached(@Nullable ReplicaState now, CallTarget target) {
        return ready && now != null && now.position().sequence() >= target.minSequence();
    }

    private boolean tryComplete(MonoSink<StageTable> sink, CallTarget target) {
        HakesException failure = problem;
        ReplicaState now = replicaState;
        if (failure != null) {
            sink.error(failure);
        } else if (!hasReached(now, target)) {
            return false;
        } else if (requireNonNull(now).stage(target.table()) instanceof StageTable stage) {
            sink.success(stage);
        } else {
            sink.error(ErrorCode.STALE.because("the index has been rebuilt meanwhile"));
        }
        return true;
    }
}
