package io.hakes.client;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;

/**
 * Waits for a call. The JDK's HTTP client delivers its answers on the common pool, so callers that occupy all of that
 * pool's threads, as a parallel stream does, would wait for each other until they time out. A pool that is told of the
 * wait starts a spare thread.
 */
final class Blocking<T> implements ForkJoinPool.ManagedBlocker {
    private final Mono<T> call;
    private @Nullable T answer;

    private Blocking(Mono<T> call) {
        this.call = call;
    }

    static <T> T await(Mono<T> call) {
        return requireNonNull(new Blocking<>(call).run());
    }

    static void finish(Mono<Void> call) {
        new Blocking<>(call).run();
    }

    @Override
    public boolean block() {
        answer = call.block();
        return true;
    }

    @Override
    public boolean isReleasable() {
        return false;
    }

    private @Nullable T run() {
        try {
            ForkJoinPool.managedBlock(this);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Exceptions.propagate(e);
        }
        return answer;
    }
}
