package io.hakes.gateway.route;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.bulkhead.BulkheadFullException;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.reactor.bulkhead.operator.BulkheadOperator;
import io.github.resilience4j.reactor.circuitbreaker.operator.CircuitBreakerOperator;
import io.github.resilience4j.reactor.timelimiter.TimeLimiterOperator;
import io.github.resilience4j.timelimiter.TimeLimiter;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import reactor.core.publisher.Mono;

/** Keeps one slow or dead worker from tying up the gateway: a time limit, a bulkhead and a circuit breaker. */
final class NodeGuard {
    private static final int CONCURRENT_CALLS = 512;
    private static final int HEAVY_FACTOR = 6;
    private static final CircuitBreakerConfig BREAKER = CircuitBreakerConfig.custom()
            .slidingWindowSize(10)
            .minimumNumberOfCalls(4)
            .waitDurationInOpenState(Duration.ofSeconds(1))
            // A worker that has just come back may be the only replica, so it is not rationed to a few trial calls.
            .permittedNumberOfCallsInHalfOpenState(CONCURRENT_CALLS)
            // By default, answers that take a minute count against a worker. That is the time limit's business.
            .slowCallDurationThreshold(Duration.ofDays(1))
            // A worker that answers with an error of its own is alive.
            .recordException(error -> !(error instanceof HakesException))
            .build();

    private final String address;
    private final CircuitBreaker breaker;
    private final Bulkhead bulkhead;
    private final TimeLimiter quickLimit;
    private final TimeLimiter heavyLimit;

    NodeGuard(String address, Duration timeout) {
        this.address = address;
        breaker = CircuitBreaker.of(address, BREAKER);
        bulkhead = Bulkhead.of(
                address,
                BulkheadConfig.custom()
                        .maxConcurrentCalls(CONCURRENT_CALLS)
                        .maxWaitDuration(Duration.ZERO)
                        .build());
        quickLimit = TimeLimiter.of(timeout);
        heavyLimit = TimeLimiter.of(timeout.multipliedBy(HEAVY_FACTOR));
    }

    /** Guards a call. Whatever goes wrong comes out as a {@link HakesException} that names the group or shard. */
    <R> Mono<R> guard(Mono<R> call, boolean heavy, StreamId stream) {
        return call.transformDeferred(TimeLimiterOperator.of(heavy ? heavyLimit : quickLimit))
                .transformDeferred(CircuitBreakerOperator.of(breaker))
                .transformDeferred(BulkheadOperator.of(bulkhead))
                .onErrorMap(error -> switch (error) {
                    case HakesException _ -> error;
                    case BulkheadFullException _ ->
                        ErrorCode.OVERLOADED.because(stream.label() + " has " + CONCURRENT_CALLS + " calls under way");
                    case CallNotPermittedException _ ->
                        ErrorCode.UNAVAILABLE.because(
                                stream.label() + " cannot be reached at " + address + ": its last calls failed");
                    case TimeoutException _ ->
                        ErrorCode.UNAVAILABLE.because(stream.label() + " did not answer in time at " + address);
                    default ->
                        ErrorCode.UNAVAILABLE.because(stream.label() + " cannot be reached at " + address + ": "
                                + HakesException.describe(error));
                });
    }
}
