package io.hakes.gateway.job;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.BackgroundPriority;
import io.hakes.core.task.PeriodicTask;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.util.retry.Retry;

/**
 * Lets a running job report progress, notice cancellation, and wait for asynchronous steps with retries.
 *
 * <p>{@link JobRunner} creates one for each job. A job is plain blocking code on a thread of its own. Other threads
 * read its status and stop it.
 */
public final class JobContext {
    /** How long a step is retried while a worker, or Redis, is unavailable. */
    private static final Duration RETRY_TIMEOUT = Duration.ofMinutes(1);

    private final Job job;
    /**
     * Completes when the job must stop. A future would retain every step that ever waited on it, and so each step's
     * result, until the job ends.
     */
    private final Sinks.Empty<Void> stopSignal = Sinks.empty();

    private volatile boolean stopped;
    private volatile Job.Status status = Job.Status.QUEUED;

    private double progressOffset;
    private boolean pastPointOfNoReturn;

    JobContext(Job job) {
        this.job = job;
    }

    public String jobId() {
        return job.id();
    }

    public String collectionId() {
        return job.collectionId();
    }

    /** Reports progress, or throws {@link CancellationException} if the job must stop. Any thread may call it. */
    public synchronized void progress(double fraction, String phase) {
        if (stopped) {
            throw new CancellationException();
        }
        status = Job.Status.running(
                Math.clamp(progressOffset + fraction * (1 - progressOffset), status.progress(), 1),
                phase,
                status.result());
    }

    /**
     * Rescales later progress reports, so that their range of 0 to 1 covers only the remainder of this job. It is for a
     * job that runs another job's code as its last part.
     */
    public synchronized void rescaleRemainingProgress() {
        progressOffset = status.progress();
    }

    /** Shows part of the result while the job runs. */
    public synchronized void publishPartialResult(Map<String, Object> result) {
        status = status.isOver()
                ? status
                : Job.Status.running(status.progress(), String.valueOf(status.phase()), result);
    }

    /** Returns a progress callback for one phase, which maps the phase's own 0 to 1 onto {@code from} to {@code to}. */
    public DoubleConsumer phase(String name, double from, double to) {
        progress(from, name);
        return fraction -> progress(from + fraction * (to - from), name);
    }

    /**
     * Ignores cancellation from now on, or throws if it has come already. A job calls this before the step that makes
     * its work take effect, so that a job which is shown as cancelled has not taken that step.
     */
    public synchronized void passPointOfNoReturn() {
        if (stopped) {
            throw new CancellationException();
        }
        pastPointOfNoReturn = true;
    }

    /** Blocks until a step has emitted its result. It is retried after transient failures, so it must be idempotent. */
    public <T> T await(Mono<T> step) {
        if (stopped) {
            throw new CancellationException();
        }
        return BackgroundPriority.mark(retryTransient(step))
                .takeUntilOther(stopSignal.asMono().thenReturn(true))
                .blockOptional()
                .orElseThrow(CancellationException::new);
    }

    /** Like {@link #await}, but retries with no time limit, and shows the latest failure as the job's phase. */
    public <T> T awaitIndefinitely(Mono<T> step) {
        return await(step.retryWhen(Retry.fixedDelay(Long.MAX_VALUE, PeriodicTask.POLL_INTERVAL)
                .filter(JobContext::isTransient)
                .doBeforeRetry(retry -> progress(0, Job.WAITING + ": " + HakesException.describe(retry.failure())))));
    }

    /** Retries a step while a worker, or Redis, is unavailable or overloaded, for up to a minute from this call. */
    public static <T> Mono<T> retryTransient(Mono<T> step) {
        return step.retryWhen(Retry.fixedDelay(Long.MAX_VALUE, PeriodicTask.POLL_INTERVAL)
                .filter(isTransientUntil(System.nanoTime() + RETRY_TIMEOUT.toNanos())));
    }

    Job.Status status() {
        return status;
    }

    /** Sets the final status. Any thread that is still working for the job stops at its next progress report. */
    synchronized void finish(Job.Status last) {
        stop();
        status = last;
    }

    synchronized void cancel() {
        if (!pastPointOfNoReturn) {
            stop();
        }
    }

    void stop() {
        stopped = true;
        stopSignal.tryEmitEmpty();
    }

    private static Predicate<Throwable> isTransientUntil(long deadline) {
        return error -> isTransient(error) && System.nanoTime() - deadline < 0;
    }

    private static boolean isTransient(Throwable error) {
        return ErrorCode.UNAVAILABLE.matches(error) || ErrorCode.OVERLOADED.matches(error);
    }
}
