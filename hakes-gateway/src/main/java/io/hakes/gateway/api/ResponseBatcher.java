package io.hakes.gateway.api;

import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Passes the responses of finished searches from the threads that computed them to one event loop, which sends them.
 * When many searches are in progress, it wakes the loop once for a batch of responses. Each loop has its own instance.
 *
 * <p>A search evicts the network code from the CPU's caches, so a response that is sent alone costs twice as much as
 * one that is sent in a batch. With few searches in progress, a response is not delayed.
 */
final class ResponseBatcher {
    /** A batch is sent once it holds one in this many of the searches in progress, so the threads still have work. */
    private static final int SHARE = 3;

    /** Bounds the wait when the other searches are slow. */
    private static final long LINGER_NANOS = Duration.ofMillis(4).toNanos();

    private final EventLoop loop;
    private final Queue<Runnable> ready = new ConcurrentLinkedQueue<>();
    private final AtomicInteger readyCount = new AtomicInteger();
    private final AtomicInteger underWay = new AtomicInteger();
    private final AtomicBoolean drainQueued = new AtomicBoolean();

    /** Is set for as long as responses may be delayed. Only the event loop uses it. */
    private @Nullable Future<?> timer;

    ResponseBatcher(EventLoop loop) {
        this.loop = loop;
    }

    /** Emits a response on the event loop. A failure is passed on at once. */
    <T> Mono<T> deliver(Mono<T> answer) {
        return Mono.using(
                () -> {
                    underWay.incrementAndGet();
                    if (loop.inEventLoop()) {
                        startTimerIfCrowded();
                    } else {
                        // The request had to wait for the registry, and continues on the thread that replied.
                        loop.execute(this::startTimerIfCrowded);
                    }
                    return underWay;
                },
                _ -> answer.flatMap(value -> loop.inEventLoop()
                        ? Mono.just(value)
                        : Mono.create(sink -> enqueue(() -> sink.success(value)))),
                AtomicInteger::decrementAndGet);
    }

    private void enqueue(Runnable delivery) {
        ready.add(delivery);
        if (readyCount.incrementAndGet() * SHARE >= underWay.get() && !drainQueued.getAndSet(true)) {
            loop.execute(() -> {
                drainQueued.set(false);
                drain();
            });
        }
    }

    private void drain() {
        if (timer != null) {
            timer.cancel(false);
            timer = null;
        }
        for (Runnable delivery; (delivery = ready.poll()) != null; ) {
            readyCount.decrementAndGet();
            delivery.run();
        }
        startTimerIfCrowded();
    }

    /** The loop runs this for each search that starts, so a response that is delayed always has a timer. */
    private void startTimerIfCrowded() {
        if (timer == null && (underWay.get() > SHARE || !ready.isEmpty())) {
            timer = loop.schedule(this::drain, LINGER_NANOS, TimeUnit.NANOSECONDS);
        }
    }
}
