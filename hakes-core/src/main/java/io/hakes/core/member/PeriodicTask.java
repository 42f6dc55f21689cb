package io.hakes.core.member;

import io.hakes.core.error.HakesException;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Something that a node does again and again, on a thread of its own, so that a slow routine cannot hold up a lease. A
 * failure is logged when it first appears, and the routine goes on.
 */
public final class PeriodicTask implements AutoCloseable {
    /** How often nodes renew their leases and look for news. */
    public static final Duration BEAT = Duration.ofMillis(250);

    private static final Logger LOG = LoggerFactory.getLogger(PeriodicTask.class);

    /** One round, which may block. */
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
    /** Only the routine's own thread uses it. */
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

    /** Has the next round start at once. */
    public void wake() {
        wakeUps.release();
    }

    /** Changes the pause after the present round alone. For the step to call. */
    public void pauseOnceFor(Duration length) {
        nextPause = length;
    }

    /** Stops, and waits for the present round to end. */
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
            // With the heap full even logging fails, and the routine must outlive that.
            return lastFailure;
        }
    }
}
