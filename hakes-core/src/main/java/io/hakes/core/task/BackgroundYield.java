package io.hakes.core.task;

import io.hakes.index.task.YieldPoint;

/**
 * Makes builds, training and recall measurement yield the CPU to searches. At a {@link YieldPoint} their threads offer
 * the core to any thread that is waiting for it, which costs next to nothing if there is none. Without this, a search
 * that wakes beside them waits for the end of their time slice, several times over.
 *
 * <p>After a thread has had to wait, it runs for a proportional time without yielding, so that builds still finish
 * under full load. A low priority in the operating system would guarantee no such share, and a thread cannot raise its
 * priority again.
 */
public final class BackgroundYield {
    /** About the longest that a search waits for a core on a server that is not fully loaded. */
    private static final long INTERVAL_NANOS = 50_000;

    /** After waiting, a thread runs without yielding for at least the time that it waited, divided by this. */
    private static final int WAIT_PER_RUN = 4;

    private static final ThreadLocal<BackgroundYield> THREADS = ThreadLocal.withInitial(BackgroundYield::new);

    private long runUntil = System.nanoTime();

    private BackgroundYield() {}

    /** The handler of yield points for background work. */
    public static void yieldToSearches() {
        THREADS.get().yieldIfDue();
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only latency depends on it, and no result.
    private void yieldIfDue() {
        long before = System.nanoTime();
        if (before - runUntil >= 0) {
            Thread.yield();
            long after = System.nanoTime();
            runUntil = after + Math.max(INTERVAL_NANOS, (after - before) / WAIT_PER_RUN);
        }
    }
}
