package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.BackgroundPriority;
import io.hakes.core.task.BackgroundYield;
import io.hakes.index.rows.TableClosedException;
import io.hakes.index.task.YieldPoint;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * The thread pools on which stage calls run, shared by all the stages of a process. Each {@link Lane} has its own pool,
 * so that a quick search never queues behind an exact search, a bulk encode or a build. The queues are bounded in
 * length and in waiting time. Work whose caller has cancelled is dropped from its queue, or stopped at its next
 * {@link YieldPoint}.
 */
public final class ComputePools implements AutoCloseable {
    private static final int QUEUE = 4096;
    private static final int THREADS = Runtime.getRuntime().availableProcessors();

    /** A background call stops yielding at this age, so that it does not run into the gateway's timeout. */
    private static final long LONGEST_YIELDING_NANOS = Duration.ofSeconds(10).toNanos();

    private enum Lane {
        /** Calls that are not heavy. */
        SEARCH,

        /** Users' heavy calls. */
        BULK,

        /** Heavy calls that are marked as {@link BackgroundPriority}. */
        BACKGROUND
    }

    private final Map<Lane, ExecutorService> pools = new EnumMap<>(Lane.class);
    private final Duration longestQuickWait;
    private final Duration longestHeavyWait;

    /** The queue timeouts are half of a gateway's default timeouts, so that it does not treat a busy worker as dead. */
    public ComputePools() {
        this(Duration.ofSeconds(5), Duration.ofSeconds(30));
    }

    ComputePools(Duration longestQuickWait, Duration longestHeavyWait) {
        this.longestQuickWait = longestQuickWait;
        this.longestHeavyWait = longestHeavyWait;
        for (Lane lane : Lane.values()) {
            pools.put(lane, pool(lane));
        }
    }

    /**
     * Runs work in its lane. It runs on the current thread if that is suitable, as when the refine stage follows the
     * filter stage in one process.
     */
    public <T> Mono<T> run(boolean isHeavy, Supplier<T> work) {
        return Mono.create(sink -> {
            Lane lane = !isHeavy
                    ? Lane.SEARCH
                    : BackgroundPriority.isMarked(sink.contextView()) ? Lane.BACKGROUND : Lane.BULK;
            Task<T> task = new Task<>(work, sink, lane == Lane.BACKGROUND);
            sink.onCancel(task);
            if (Thread.currentThread() instanceof PoolThread thread && thread.canRun(lane)) {
                task.run();
            } else {
                enqueue(task, lane, isHeavy ? longestHeavyWait : longestQuickWait);
            }
        });
    }

    @Override
    public void close() {
        pools.values().forEach(ExecutorService::close);
    }

    private void enqueue(Task<?> task, Lane lane, Duration longestWait) {
        try {
            requireNonNull(pools.get(lane)).execute(() -> {
                if (System.nanoTime() - task.madeAt < longestWait.toNanos()) {
                    task.run();
                } else {
                    task.fail(ErrorCode.OVERLOADED.because(
                            "a call waited more than " + longestWait.toSeconds() + " seconds for a core"));
                }
            });
        } catch (RejectedExecutionException e) {
            task.fail(ErrorCode.OVERLOADED.because("more than " + QUEUE + " calls are waiting for a core", e));
        }
    }

    private static ExecutorService pool(Lane lane) {
        AtomicInteger number = new AtomicInteger();
        return new ThreadPoolExecutor(
                THREADS,
                THREADS,
                0,
                TimeUnit.SECONDS,
                new ArrayBlockingQueue<>(QUEUE),
                work -> new PoolThread(work, lane, number.getAndIncrement()));
    }

    private static final class PoolThread extends Thread {
        private final Lane lane;

        PoolThread(Runnable work, Lane lane, int number) {
            super(work, "hakes-" + lane.name().toLowerCase(Locale.ROOT) + "-" + number);
            this.lane = lane;
            setDaemon(true);
        }

        /**
         * Tells whether this thread may run a call itself. A background thread never does: a job makes its next calls
         * on the thread that answered its last, and running them there would use only one core.
         */
        boolean canRun(Lane wanted) {
            return (wanted == lane && lane != Lane.BACKGROUND) || (wanted == Lane.SEARCH && lane == Lane.BULK);
        }
    }

    /** A piece of work, with the sink that receives its result or its failure. Disposing of it cancels it. */
    private static final class Task<T> implements Disposable {
        private final Supplier<T> work;
        private final MonoSink<T> caller;
        private final boolean background;
        private final long madeAt = System.nanoTime();
        private volatile boolean cancelled;

        Task(Supplier<T> work, MonoSink<T> caller, boolean background) {
            this.work = work;
            this.caller = caller;
            this.background = background;
        }

        @Override
        public void dispose() {
            cancelled = true;
        }

        void run() {
            if (cancelled) {
                return;
            }
            T result;
            try {
                result = YieldPoint.handledBy(this::atYieldPoint, work);
            } catch (TableClosedException e) {
                fail(ErrorCode.STALE.because("the table has been replaced meanwhile", e));
                return;
            } catch (UncheckedIOException e) {
                fail(ErrorCode.UNAVAILABLE.because(HakesException.describe(e), e));
                return;
            } catch (RuntimeException | StackOverflowError | AssertionError | LinkageError e) {
                fail(e);
                return;
            } catch (OutOfMemoryError e) {
                fail(ErrorCode.OVERLOADED.because("the worker is short of memory", e));
                return;
            } catch (InternalError e) {
                fail(ErrorCode.UNAVAILABLE.because("a mapped file has been cut short, or its disk has failed", e));
                return;
            }
            caller.success(result);
        }

        void fail(Throwable failure) {
            if (!cancelled) {
                caller.error(failure);
            }
        }

        private void atYieldPoint() {
            if (cancelled) {
                throw new CancellationException();
            }
            if (background && System.nanoTime() - madeAt < LONGEST_YIELDING_NANOS) {
                BackgroundYield.yieldToSearches();
            }
        }
    }
}
