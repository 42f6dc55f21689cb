package io.hakes.core.worker;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Gives back native pages and the mappings of deleted files. The garbage collector frees them, but it sees only a few
 * small objects and feels no pressure, so it has to be asked. The launcher makes that collection a concurrent one. It
 * still marks the whole heap, so all the replicas of a process share one where they can.
 */
final class NativeMemory {
    /** Native pages count against the JVM's limit on direct memory, which by default is the size of the heap. */
    private static final long MAX_GARBAGE = Runtime.getRuntime().maxMemory() / 8;

    private static final Executor DELAYED = CompletableFuture.delayedExecutor(
            5,
            TimeUnit.SECONDS,
            task -> Thread.ofPlatform().name("hakes-release").daemon().start(task));

    private static final AtomicLong GARBAGE = new AtomicLong();

    private NativeMemory() {}

    static void release() {
        GARBAGE.set(0);
        System.gc();
    }

    /** Notes pages that are no longer in use. They are released within seconds, or at once if many are waiting. */
    static void releaseSoon(long bytes) {
        long earlier = GARBAGE.getAndAdd(bytes);
        if (earlier + bytes >= MAX_GARBAGE) {
            release();
        } else if (earlier == 0) {
            DELAYED.execute(() -> {
                if (GARBAGE.get() > 0) {
                    release();
                }
            });
        }
    }
}
