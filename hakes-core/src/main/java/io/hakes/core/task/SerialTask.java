package io.hakes.core.task;

import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A task that runs on a shared pool whenever it is woken, and never concurrently with itself. A wake-up during a run
 * causes one more run, so none is lost. It holds no thread between runs, and can run again after a failure. Safe on any
 * thread.
 */
public final class SerialTask implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SerialTask.class);

    private final Executor pool;
    private final Runnable work;

    // All guarded by this.
    private boolean queued;
    private boolean running;
    private boolean wokenAgain;
    private boolean closed;

    public SerialTask(Executor pool, Runnable work) {
        this.pool = pool;
        this.work = work;
    }

    /** Schedules a run, which starts after this call. */
    public void wake() {
        synchronized (this) {
            wokenAgain = running;
            if (closed || queued || running) {
                return;
            }
            queued = true;
        }
        try {
            pool.execute(this::run);
        } catch (RuntimeException | Error e) {
            synchronized (this) {
                queued = false;
            }
            throw e;
        }
    }

    /** Tells whether it is neither running nor about to. */
    public synchronized boolean isIdle() {
        return !queued && !running && !wokenAgain;
    }

    /** Allows no further run, and does not wait. */
    public synchronized void stop() {
        closed = true;
    }

    /** Allows no further run, and waits for one that is under way. */
    @Override
    public synchronized void close() {
        closed = true;
        try {
            while (running) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void run() {
        synchronized (this) {
            queued = false;
            if (closed) {
                return;
            }
            running = true;
        }
        boolean again;
        try {
            work.run();
        } catch (RuntimeException | Error e) {
            LOG.error("A background task failed, and will run again when it is next due", e);
        } finally {
            synchronized (this) {
                running = false;
                again = wokenAgain;
                notifyAll();
            }
        }
        if (again) {
            wake();
        }
    }
}
