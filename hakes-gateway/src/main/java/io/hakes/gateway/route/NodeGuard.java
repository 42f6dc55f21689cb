package io.hakes.gateway.route;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.timelimiter.TimeLimiter;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.netty.util.Timeout;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.util.context.Context;

/**
 * Wraps the calls to one worker in a timeout, a bulkhead and a circuit breaker, so that a slow or dead worker cannot
 * tie up the gateway. Thread-safe.
 */
record NodeGuard(
        String address, CircuitBreaker breaker, Bulkhead bulkhead, TimeLimiter quickLimit, TimeLimiter heavyLimit) {
    /**
     * Guards a call. A {@link HakesException} is passed on as it is, and any other failure becomes one that names the
     * group or shard.
     */
    <R> Mono<R> guard(Mono<R> call, boolean heavy, StreamId stream) {
        return Mono.create(caller -> {
            if (!bulkhead.tryAcquirePermission()) {
                caller.error(ErrorCode.OVERLOADED.because(stream.label() + " has "
                        + bulkhead.getBulkheadConfig().getMaxConcurrentCalls() + " calls under way"));
            } else if (!breaker.tryAcquirePermission()) {
                bulkhead.onComplete();
                caller.error(ErrorCode.UNAVAILABLE.because(
                        stream.label() + " cannot be reached at " + address + ": its last calls failed"));
            } else {
                new GuardedCall<>(this, heavy ? heavyLimit : quickLimit, stream, caller).start(call);
            }
        });
    }

    /**
     * A call that holds its permits, and releases them exactly once, however it ends. It replaces Resilience4j's three
     * Reactor operators, which together cost the gateway more than the call itself.
     */
    private static final class GuardedCall<R> extends BaseSubscriber<R> {
        private final NodeGuard guard;
        private final TimeLimiter limiter;
        private final StreamId stream;
        private final MonoSink<R> caller;
        private final Context context;
        private final long startedAt;
        private final AtomicBoolean ended = new AtomicBoolean();
        private volatile @Nullable Timeout timer;

        GuardedCall(NodeGuard guard, TimeLimiter limiter, StreamId stream, MonoSink<R> caller) {
            this.guard = guard;
            this.limiter = limiter;
            this.stream = stream;
            this.caller = caller;
            context = Context.of(caller.contextView());
            startedAt = guard.breaker.getCurrentTimestamp();
        }

        void start(Mono<R> call) {
            timer = CoarseTimers.schedule(limiter.getTimeLimiterConfig().getTimeoutDuration(), () -> {
                dispose();
                hookOnError(TimeLimiter.createdTimeoutExceptionWithName(limiter.getName(), null));
            });
            caller.onCancel(() -> {
                if (end()) {
                    guard.breaker.releasePermission();
                    dispose();
                }
            });
            call.subscribe(this);
        }

        @Override
        public Context currentContext() {
            return context;
        }

        @Override
        protected void hookOnNext(R answer) {
            if (end()) {
                limiter.onSuccess();
                guard.breaker.onResult(elapsed(), guard.breaker.getTimestampUnit(), answer);
                caller.success(answer);
            }
        }

        @Override
        protected void hookOnError(Throwable error) {
            if (end()) {
                limiter.onError(error);
                guard.breaker.onError(elapsed(), guard.breaker.getTimestampUnit(), error);
                caller.error(explain(error));
            }
        }

        @Override
        protected void hookOnComplete() {
            if (!ended.get()) {
                hookOnError(new IllegalStateException("the call ended with no answer"));
            }
        }

        /** Releases the timer and the bulkhead's permit. Returns false if the call had already ended. */
        private boolean end() {
            if (ended.getAndSet(true)) {
                return false;
            }
            if (timer instanceof Timeout set) {
                set.cancel();
            }
            guard.bulkhead.onComplete();
            return true;
        }

        private long elapsed() {
            return guard.breaker.getCurrentTimestamp() - startedAt;
        }

        private Throwable explain(Throwable error) {
            return switch (error) {
                case HakesException _ -> error;
                case TimeoutException _ ->
                    ErrorCode.UNAVAILABLE.because(stream.label() + " did not answer in time at " + guard.address);
                default ->
                    ErrorCode.UNAVAILABLE.because(stream.label() + " cannot be reached at " + guard.address + ": "
                            + HakesException.describe(error));
            };
        }
    }
}
