package io.hakes.gateway.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.timelimiter.TimeLimiter;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.BackgroundPriority;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

class NodeGuardTest {
    private static final StreamId SHARD = new StreamId(Role.REFINE, 3, 0);
    private static final boolean QUICK = false;
    private static final boolean HEAVY = true;

    private final CircuitBreaker breaker = CircuitBreaker.of(
            "worker",
            CircuitBreakerConfig.custom()
                    .permittedNumberOfCallsInHalfOpenState(1)
                    .build());
    private final Bulkhead bulkhead =
            Bulkhead.of("worker", BulkheadConfig.custom().maxConcurrentCalls(1).build());
    private final NodeGuard guard = new NodeGuard(
            "worker", breaker, bulkhead, TimeLimiter.of(Duration.ofMillis(1)), TimeLimiter.of(Duration.ofDays(1)));
    private final AtomicInteger cancelled = new AtomicInteger();
    private final Mono<String> endless = Mono.<String>never().doOnCancel(cancelled::incrementAndGet);

    @AfterEach
    void thePermitIsBackAndOnlyOnce() {
        assertThat(bulkhead.getMetrics().getAvailableConcurrentCalls()).isOne();
    }

    @Test
    void anAnswerCountsAsASuccessAndTheCallSeesItsCallersContext() {
        Mono<Boolean> call = Mono.deferContextual(context -> Mono.just(BackgroundPriority.isMarked(context)));

        assertThat(BackgroundPriority.mark(guard.guard(call, HEAVY, SHARD)).block())
                .isTrue();
        assertThat(breaker.getMetrics().getNumberOfSuccessfulCalls()).isOne();
    }

    @Test
    void aBrokenConnectionCountsAsAFailureAndNamesTheShard() {
        assertThatThrownBy(guard.guard(Mono.error(new IOException("reset")), HEAVY, SHARD)::block)
                .matches(ErrorCode.UNAVAILABLE::matches)
                .hasMessageContainingAll("refine shard 3 cannot be reached at worker", "reset");
        assertThat(breaker.getMetrics().getNumberOfFailedCalls()).isOne();
    }

    @Test
    void aCallThatPassesItsTimeLimitIsCancelledAndCountsAsAFailure() {
        assertThatThrownBy(guard.guard(endless, QUICK, SHARD)::block)
                .hasMessage("refine shard 3 did not answer in time at worker");
        assertThat(cancelled).hasValue(1);
        assertThat(breaker.getMetrics().getNumberOfFailedCalls()).isOne();
    }

    @Test
    void aFullBulkheadRefusesACallWithoutBlamingTheWorker() {
        Disposable first = guard.guard(endless, HEAVY, SHARD).subscribe();

        assertThatThrownBy(guard.guard(Mono.just("second"), HEAVY, SHARD)::block)
                .matches(ErrorCode.OVERLOADED::matches);
        assertThat(breaker.getMetrics().getNumberOfBufferedCalls()).isZero();
        first.dispose();
    }

    @Test
    void anOpenBreakerRefusesCallsAndACancelledTrialLeavesRoomForAnother() {
        breaker.transitionToOpenState();
        assertThatThrownBy(guard.guard(endless, HEAVY, SHARD)::block).hasMessageEndingWith("its last calls failed");

        breaker.transitionToHalfOpenState();
        guard.guard(endless, HEAVY, SHARD).subscribe().dispose();

        assertThat(cancelled).hasValue(1);
        assertThat(guard.guard(Mono.just("answer"), HEAVY, SHARD).block()).isEqualTo("answer");
        assertThat(breaker.getState()).isEqualTo(CircuitBreaker.State.CLOSED);
    }
}
