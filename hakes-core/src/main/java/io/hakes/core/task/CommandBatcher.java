package io.hakes.core.task;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * Batches concurrent requests that have the same key into one command, such as a call of a Redis script. A request is
 * sent at once if no command for its key is under way. Otherwise it waits, with any others that arrive, until that
 * command has been answered, the batch has {@link #MAX_REQUESTS} requests, or {@link #MAX_WAIT} has passed. So several
 * commands for one key can be under way at once.
 *
 * <p>A request never joins a command that has been sent already. So a shared read is as fresh as a read of its own: it
 * sees everything that was written before the request was made.
 *
 * <p>Safe on any thread. The monitor is held only to queue, and an idle key takes no memory.
 *
 * @param <K> what requests must have in common to share a command
 * @param <T> a request
 * @param <R> the reply to one request
 */
public final class CommandBatcher<K, T, R> {
    /** Bounds the time for which one script blocks Redis's other clients. */
    static final int MAX_REQUESTS = 64;

    /** A command that is never answered delays the next batch for no longer than this. */
    static final Duration MAX_WAIT = Duration.ofMillis(100);

    private final BiFunction<K, List<T>, Mono<List<R>>> command;
    private final Scheduler timers;

    /** For each key that has a command under way, the batch that goes next. Guarded by this. */
    private final Map<K, Batch> waiting = new HashMap<>();

    /** The requests for one command. A batch is modified only while it is in {@link #waiting}. */
    private final class Batch {
        final List<T> requests = new ArrayList<>();
        final List<MonoSink<R>> callers = new ArrayList<>();
        final Disposable.Swap timer = Disposables.swap();
    }

    /** {@code command} emits one reply for each request, in their order. If it fails, they all do. */
    public CommandBatcher(BiFunction<K, List<T>, Mono<List<R>>> command, Scheduler timers) {
        this.command = command;
        this.timers = timers;
    }

    /** Returns a function like {@code read}, whose concurrent calls with one key share a command and its reply. */
    public static <K, R> Function<K, Mono<R>> sharedReads(Function<K, Mono<R>> read) {
        CommandBatcher<K, K, R> batcher = new CommandBatcher<>(
                (key, requests) -> read.apply(key).map(reply -> Collections.nCopies(requests.size(), reply)),
                Schedulers.parallel());
        return key -> batcher.submit(key, key);
    }

    public Mono<R> submit(K key, T request) {
        return Mono.create(caller -> {
            Batch batch;
            boolean idle;
            int size;
            synchronized (this) {
                idle = !waiting.containsKey(key);
                batch = waiting.computeIfAbsent(key, _ -> new Batch());
                batch.requests.add(request);
                batch.callers.add(caller);
                size = batch.requests.size();
            }
            if (idle || size >= MAX_REQUESTS) {
                send(key, batch);
            } else if (size == 1) {
                batch.timer.update(timers.schedule(() -> send(key, batch), MAX_WAIT.toNanos(), TimeUnit.NANOSECONDS));
            }
        });
    }

    /** Sends a batch, unless it has been sent already. The previous reply, the timer and a full batch all call this. */
    private void send(K key, Batch batch) {
        Batch next = new Batch();
        synchronized (this) {
            if (!batch.equals(waiting.get(key))) {
                return;
            }
            if (batch.requests.isEmpty()) {
                waiting.remove(key);
                return;
            }
            waiting.put(key, next);
        }
        batch.timer.dispose();
        // Send the next batch before completing the callers, so that Redis works while they do.
        Mono.defer(() -> command.apply(key, batch.requests))
                .single()
                .subscribe(
                        replies -> {
                            send(key, next);
                            for (int i = 0; i < replies.size(); i++) {
                                batch.callers.get(i).success(replies.get(i));
                            }
                        },
                        error -> {
                            send(key, next);
                            batch.callers.forEach(caller -> caller.error(error));
                        });
    }
}
