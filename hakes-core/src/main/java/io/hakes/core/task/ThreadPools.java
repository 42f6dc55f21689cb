package io.hakes.core.task;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Creates thread pools for work that blocks. */
public final class ThreadPools {
    private ThreadPools() {}

    /**
     * Returns a pool that starts a thread whenever all are busy, up to a limit, and then queues its tasks. It shrinks
     * to one thread when idle. The JDK's own pools either grow without a limit, or start a thread while others are
     * free.
     */
    public static ExecutorService growing(String name, int maxThreads) {
        HandOffQueue queue = new HandOffQueue();
        return new ThreadPoolExecutor(
                1,
                maxThreads,
                1,
                TimeUnit.SECONDS,
                queue,
                Thread.ofPlatform().name("hakes-" + name + "-", 0).daemon().factory(),
                (task, pool) -> {
                    if (pool.isShutdown()) {
                        throw new RejectedExecutionException("the " + name + " threads have been shut down");
                    }
                    queue.put(task);
                });
    }

    /** Refuses a task unless a thread is waiting for it, which is what makes the pool grow. */
    private static final class HandOffQueue extends LinkedTransferQueue<Runnable> {
        private static final long serialVersionUID = 1;

        @Override
        public boolean offer(Runnable task) {
            return tryTransfer(task);
        }
    }
}
