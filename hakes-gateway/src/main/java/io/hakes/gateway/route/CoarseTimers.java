package io.hakes.gateway.route;

import io.netty.util.HashedWheelTimer;
import io.netty.util.Timeout;
import io.netty.util.Timer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Mono;

/**
 * Cheap timers for timeouts that are set on every request and almost never fire. Reactor's timers wake a thread each
 * time one is set. These are checked only ten times a second, so they may fire a tenth of a second late.
 */
public final class CoarseTimers {
    private static final Timer WHEEL = new HashedWheelTimer(
            Thread.ofPlatform().name("hakes-timeouts").daemon().factory(), 100, TimeUnit.MILLISECONDS);

    private CoarseTimers() {}

    /** Emits once this long has passed since the subscription. It is meant for Reactor's {@code timeout}. */
    public static Mono<Boolean> after(Duration limit) {
        return Mono.create(sink -> {
            Timeout timer = schedule(limit, () -> sink.success(true));
            sink.onCancel(timer::cancel);
        });
    }

    static Timeout schedule(Duration limit, Runnable action) {
        return WHEEL.newTimeout(_ -> action.run(), limit.toNanos(), TimeUnit.NANOSECONDS);
    }
}
