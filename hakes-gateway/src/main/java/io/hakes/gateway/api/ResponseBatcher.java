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
 * Hands the answers of searches back to one event loop, several at a time when many are under way. A search leaves the
 * processor's caches cold for the network code, so waking the loop for each answer costs twice as much as sending it
 * among others. With few searches under way, an answer waits for nothing.
 */
final class ResponseBatcher {
    /** Answers leave once they are one in this many of the searches under way, so the threads keep a queue of work. */
    private static final int SHARE = 3;

    /** Bounds the wait when the other searches are slow. */
    private static final long LINGER_NANOS = Duration.ofMillis(4).toNanos();

    private final EventLoop loop;
    private final Queue<Runnable> ready = new ConcurrentLinkedQueue<>();
    private final AtomicInteger readyCount = new AtomicInteger();
    private final AtomicInteger underWay = new AtomicInteger();
    private final AtomicBoolean drainQueued = new AtomicBoolean();

    /** Set for as long as answers may be kept waiting. It belongs to the loop. */
    private @Nullable Future<?> timer;

    ResponseBatcher(EventLoop loop) {
        this.loop = loop;
    }

    /** Emits an answer on the loop, where it must be subscribed to. A failure is passed on at once. */
    <T> Mono<T> deliver(Mono<T> answer) {
        return Mono.using(
                () -> {
                    underWay.incrementAndGet();
                    startTimerIfCrowded();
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

    /** Only the loop starts searches, so no answer can be kept waiting without this having seen the crowd. */
    private void startTimerIfCrowded() {
        if (timer == null && (underWay.get() > SHARE || !ready.isEmpty())) {
            timer = loop.schedule(this::drain, LINGER_NANOS, TimeUnit.NANOSECONDS);
        }
    }
}
