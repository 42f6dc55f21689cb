package io.hakes.gateway.route;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadFullException;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.reactor.bulkhead.operator.BulkheadOperator;
import io.github.resilience4j.reactor.circuitbreaker.operator.CircuitBreakerOperator;
import io.github.resilience4j.timelimiter.TimeLimiter;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.concurrent.TimeoutException;
import reactor.core.publisher.Mono;

/** Keeps one slow or dead worker from tying up the gateway: a time limit, a bulkhead and a circuit breaker. */
record NodeGuard(
        String address, CircuitBreaker breaker, Bulkhead bulkhead, TimeLimiter quickLimit, TimeLimiter heavyLimit) {
    /** Guards a call. Whatever goes wrong comes out as a {@link HakesException} that names the group or shard. */
    <R> Mono<R> guard(Mono<R> call, boolean heavy, StreamId stream) {
        return limit(call, heavy ? heavyLimit : quickLimit)
                .transform(CircuitBreakerOperator.of(breaker))
                .transform(BulkheadOperator.of(bulkhead))
                .onErrorMap(error -> explain(error, stream));
    }

    /** Does what Resilience4j's own operator does, with a cheaper timer. */
    private static <R> Mono<R> limit(Mono<R> call, TimeLimiter limiter) {
        return call.timeout(Timeouts.after(limiter.getTimeLimiterConfig().getTimeoutDuration()))
                .doOnNext(_ -> limiter.onSuccess())
                .doOnError(limiter::onError);
    }

    private Throwable explain(Throwable error, StreamId stream) {
        return switch (error) {
            case HakesException _ -> error;
            case BulkheadFullException _ ->
                ErrorCode.OVERLOADED.because(stream.label() + " has "
                        + bulkhead.getBulkheadConfig().getMaxConcurrentCalls() + " calls under way");
            case CallNotPermittedException _ ->
                ErrorCode.UNAVAILABLE.because(
                        stream.label() + " cannot be reached at " + address + ": its last calls failed");
            case TimeoutException _ ->
                ErrorCode.UNAVAILABLE.because(stream.label() + " did not answer in time at " + address);
            default ->
                ErrorCode.UNAVAILABLE.because(
                        stream.label() + " cannot be reached at " + address + ": " + HakesException.describe(error));
        };
    }
}
