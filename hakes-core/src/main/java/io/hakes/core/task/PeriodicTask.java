package io.hakes.core.task;

import io.hakes.core.error.HakesException;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a step repeatedly, with a pause between runs. Each task has its own thread, so that a slow one cannot delay the
 * renewal of a lease. A failure is logged when it first appears, and the task continues.
 */
public final class PeriodicTask implements AutoCloseable {
    /** How often nodes renew their leases and poll for changes. */
    public static final Duration POLL_INTERVAL = Duration.ofMillis(250);

    private static final Logger LOG = LoggerFactory.getLogger(PeriodicTask.class);

    /** One run of the task, which may block. */
    @FunctionalInterface
    public interface Step {
        void run() throws IOException;
    }

    private final String name;
    private final Duration pause;
    private final Step step;
    private final Semaphore wakeUps = new Semaphore(0);
    private final Thread thread;
    private volatile boolean closed;
    /** Only the task's own thread uses it. */
    private Duration nextPause;

    public PeriodicTask(String name, Duration pause, Step step) {
        this.name = name;
        this.pause = pause;
        this.step = step;
        nextPause = pause;
        thread = Thread.ofPlatform().name("hakes-" + name).daemon().unstarted(this::loop);
    }

    public void start() {
        thread.start();
    }

    /** Starts the next run without waiting for the pause to end. */
    public void wake() {
        wakeUps.release();
    }

    /** Overrides the pause after the current run only. Only the step may call this. */
    public void pauseOnceFor(Duration length) {
        nextPause = length;
    }

    /** Stops the task, and waits for the current run to end. */
    @Override
    public void close() {
        closed = true;
        wake();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void loop() {
        String lastFailure = "";
        while (!closed) {
            nextPause = pause;
            try {
                step.run();
                lastFailure = "";
            } catch (IOException | RuntimeException | Error e) {
                lastFailure = report(e, lastFailure);
            }
            try {
                if (wakeUps.tryAcquire(nextPause.toMillis(), TimeUnit.MILLISECONDS)) {
                    wakeUps.drainPermits();
                }
            } catch (InterruptedException e) {
                return;
            }
        }
    }

    /** Logs a failure unless it is the same as the last, and returns its description. */
    private String report(Throwable error, String lastFailure) {
        try {
            String failure = HakesException.describe(error);
            if (!closed && !failure.equals(lastFailure)) {
                LOG.warn(
                        "{} failed, and will be tried again: {}",
                        name,
                        failure,
                        error instanceof HakesException ? null : error);
            }
            return failure;
        } catch (OutOfMemoryError _) {
            // With a full heap even logging fails, and the task must survive that.
            return lastFailure;
        }
    }
}
