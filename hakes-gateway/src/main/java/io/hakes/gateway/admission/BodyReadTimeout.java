package io.hakes.gateway.admission;

import io.hakes.core.error.ErrorCode;
import io.hakes.gateway.route.CoarseTimers;
import java.time.Duration;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Fails a request whose client has stopped sending the body, so that the request no longer counts against the limits of
 * {@link AdmissionControl} on requests and memory.
 */
final class BodyReadTimeout {
    private static final int LONGEST_SECONDS = 15;

    private static final Mono<Boolean> TOO_LONG = CoarseTimers.after(Duration.ofSeconds(LONGEST_SECONDS));

    private BodyReadTimeout() {}

    static <T> Flux<T> limit(Flux<T> body) {
        return body.timeout(
                TOO_LONG,
                _ -> TOO_LONG,
                Flux.error(() -> ErrorCode.INVALID_REQUEST.because(
                        "no part of the body came for " + LONGEST_SECONDS + " seconds")));
    }
}
