package io.hakes.gateway.job;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.PeriodicTask;
import io.hakes.core.stage.BackgroundPriority;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.util.retry.Retry;

/** What a running job reports to, and waits through. Jobs are plain blocking code on a thread of their own. */
public final class JobContext {
    /** How long a job waits for a worker, or Redis, to come back. */
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final Job job;
    /**
     * Not a future, which would keep every step that ever waited on it, and so each step's result, until the job ends.
     */
    private final Sinks.Empty<Void> stopSignal = Sinks.empty();

    private volatile boolean stopped;
    private volatile Job.Status status = Job.Status.QUEUED;

    private double base;

    JobContext(Job job) {
        this.job = job;
    }

    public String jobId() {
        return job.id();
    }

    public String collectionId() {
        return job.collectionId();
    }

    /** Reports progress, or throws if the job is to stop. Any thread may call it. */
    public synchronized void progress(double fraction, String phase) {
        if (stopped) {
            throw new CancellationException();
        }
        status = Job.Status.running(
                Math.clamp(base + fraction * (1 - base), status.progress(), 1), phase, status.result());
    }

    /** Has later reports, from 0 to 1, fill what is left of the whole. For a job that goes on with another's work. */
    public synchronized void continueFromHere() {
        base = status.progress();
    }

    /** Shows part of the result while the job runs. */
    public synchronized void resultSoFar(Map<String, Object> result) {
        status = status.isOver()
                ? status
                : Job.Status.running(status.progress(), String.valueOf(status.phase()), result);
    }

    /** Returns a reporter for one phase, which maps its own 0 to 1 onto a part of the whole. */
    public DoubleConsumer phase(String name, double from, double to) {
        progress(from, name);
        return fraction -> progress(from + fraction * (to - from), name);
    }

    /** Blocks for a step, and repeats it through passing failures, so it must be safe to repeat. */
    public <T> T await(Mono<T> step) {
        if (stopped) {
            throw new CancellationException();
        }
        return BackgroundPriority.mark(patiently(step))
                .takeUntilOther(stopSignal.asMono().thenReturn(true))
                .blockOptional()
                .orElseThrow(CancellationException::new);
    }

    /** As {@link #await}, but for as long as it takes, and the job's phase says what it is waiting for. */
    public <T> T awaitIndefinitely(Mono<T> step) {
        return await(step.retryWhen(Retry.fixedDelay(Long.MAX_VALUE, PeriodicTask.BEAT)
                .filter(JobContext::isPassing)
                .doBeforeRetry(retry -> progress(0, "waiting: " + HakesException.describe(retry.failure())))));
    }

    /** Repeats a step while a worker, or Redis, is away or busy, for up to a minute from now. */
    public static <T> Mono<T> patiently(Mono<T> step) {
        return step.retryWhen(Retry.fixedDelay(Long.MAX_VALUE, PeriodicTask.BEAT)
                .filter(passing(System.nanoTime() + PATIENCE.toNanos())));
    }

    Job.Status status() {
        return status;
    }

    /** Any reporter that is still running stops at its next report. */
    synchronized void finish(Job.Status last) {
        stop();
        status = last;
    }

    void stop() {
        stopped = true;
        stopSignal.tryEmitEmpty();
    }

    private static Predicate<Throwable> passing(long deadline) {
        return error -> isPassing(error) && System.nanoTime() - deadline < 0;
    }

    private static boolean isPassing(Throwable error) {
        return ErrorCode.UNAVAILABLE.matches(error) || ErrorCode.OVERLOADED.matches(error);
    }
}
