package io.hakes.core.worker;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * The threads that run the index, shared by all the stages of a process. Heavy calls have a pool of their own, so an
 * exact search or a bulk encode never stands between a quick search and a core. Both queues are bounded, in length
 * and in time.
 */
public final class Compute implements AutoCloseable {
    private static final int QUEUE = 4096;
    private static final int THREADS = Runtime.getRuntime().availableProcessors();

    private final ExecutorService quick = pool("hakes-search-", false);
    private final ExecutorService heavy = pool("hakes-bulk-", true);
    private final Duration longestQuickWait;
    private final Duration longestHeavyWait;

    private static final class PoolThread extends Thread {
        private final boolean heavy;

        PoolThread(Runnable work, String name, boolean heavy) {
            super(work, name);
            this.heavy = heavy;
            setDaemon(true);
        }
    }

    /** The waits are half of what a gateway allows by default, so that it does not take a busy worker for dead. */
    public Compute() {
        this(Duration.ofSeconds(5), Duration.ofSeconds(30));
    }

    Compute(Duration longestQuickWait, Duration longestHeavyWait) {
        this.longestQuickWait = longestQuickWait;
        this.longestHeavyWait = longestHeavyWait;
    }

    public int threads() {
        return THREADS;
    }

    /** Runs work on a fitting thread: the present one if it will do, as when refine follows filter in one process. */
    public <T> Mono<T> run(boolean isHeavy, Supplier<T> work) {
        return Mono.create(sink -> {
            AtomicBoolean cancelled = new AtomicBoolean();
            sink.onCancel(() -> cancelled.set(true));
            Runnable task = () -> {
                if (!cancelled.get()) {
                    complete(sink, work);
                }
            };
            if (Thread.currentThread() instanceof PoolThread thread && (thread.heavy || !isHeavy)) {
                task.run();
            } else {
                submit(isHeavy, task, sink::error);
            }
        });
    }

    /** Queues a task. If the queue is full, or its turn comes too late, {@code refusal} runs in its place. */
    public void submit(boolean isHeavy, Runnable task, Consumer<HakesException> refusal) {
        Duration longest = isHeavy ? longestHeavyWait : longestQuickWait;
        long deadline = System.nanoTime() + longest.toNanos();
        try {
            (isHeavy ? heavy : quick).execute(() -> {
                if (System.nanoTime() - deadline < 0) {
                    task.run();
                } else {
                    refusal.accept(ErrorCode.OVERLOADED.because(
                            "a call waited more than " + longest.toSeconds() + " seconds for a core"));
                }
            });
        } catch (RejectedExecutionException e) {
            refusal.accept(ErrorCode.OVERLOADED.because("more than " + QUEUE + " calls are waiting for a core", e));
        }
    }

    /** Hands the outcome of some work to a sink, so that no failure leaves a caller waiting. */
    public static <T> void complete(MonoSink<T> sink, Supplier<T> work) {
        T result;
        try {
            result = work.get();
        } catch (RuntimeException e) {
            sink.error(e);
            return;
        } catch (OutOfMemoryError e) {
            sink.error(ErrorCode.OVERLOADED.because("the worker is short of memory", e));
            return;
        } catch (InternalError e) {
            sink.error(ErrorCode.UNAVAILABLE.because("a mapped file has been cut short, or its disk has failed", e));
            return;
        }
        sink.success(result);
    }

    @Override
    public void close() {
        quick.close();
        heavy.close();
    }

    private static ExecutorService pool(String prefix, boolean heavy) {
        AtomicInteger number = new AtomicInteger();
        return new ThreadPoolExecutor(
                THREADS,
                THREADS,
                0,
                TimeUnit.SECONDS,
                new ArrayBlockingQueue<>(QUEUE),
                work -> new PoolThread(work, prefix + number.getAndIncrement(), heavy));
    }
}
