package io.hakes.core.stage;

import reactor.core.publisher.Mono;

/**
 * Delivers a {@link StageCall} to a worker: by a method call in a standalone server, and over the wire in a cluster.
 */
public interface StageTransport {

    /** Fails with {@code STALE} if the target is gone, and with {@code UNAVAILABLE} if no replica can answer. */
    <R> Mono<R> call(CallTarget target, StageCall<R> call);
}
