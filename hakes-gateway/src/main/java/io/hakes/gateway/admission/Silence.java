package io.hakes.gateway.admission;

import io.hakes.core.error.ErrorCode;
import io.netty.util.HashedWheelTimer;
import io.netty.util.Timeout;
import io.netty.util.Timer;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Ends a body whose sender has fallen silent, so that it does not keep its turn. */
final class Silence {
    private static final int LONGEST_SECONDS = 15;

    /** Reactor's own timers wake a thread each time that one is set. This one only looks once a second. */
    private static final Timer CLOCK = new HashedWheelTimer(
            Thread.ofPlatform().name("hakes-silence").daemon().factory(), 1, TimeUnit.SECONDS);

    private static final Mono<Boolean> TOO_LONG = Mono.create(sink -> {
        Timeout alarm = CLOCK.newTimeout(_ -> sink.success(true), LONGEST_SECONDS, TimeUnit.SECONDS);
        sink.onCancel(alarm::cancel);
    });

    private Silence() {}

    static <T> Flux<T> limit(Flux<T> body) {
        return body.timeout(
                TOO_LONG,
                _ -> TOO_LONG,
                Flux.error(() -> ErrorCode.INVALID_REQUEST.because(
                        "no part of the body came for " + LONGEST_SECONDS + " seconds")));
    }
}
