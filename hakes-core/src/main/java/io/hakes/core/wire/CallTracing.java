package io.hakes.core.wire;

import io.hakes.core.stage.StageCall;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.contextpropagation.ObservationThreadLocalAccessor;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/**
 * Propagates a request's trace context from the gateway to the workers. The calls in one message belong to different
 * requests, so each call has its own trace headers, and its own span at both ends.
 */
public final class CallTracing {
    /** For a process that exports no traces. */
    public static final CallTracing OFF = new CallTracing(ObservationRegistry.NOOP);

    private final ObservationRegistry registry;

    public CallTracing(ObservationRegistry registry) {
        this.registry = registry;
    }

    /**
     * Runs {@code send} in a client span, with the trace headers for the call. Outside a traced request there are none.
     */
    <R> Mono<R> sent(StageCall<R> call, Function<List<WireFormat.Header>, Mono<R>> send) {
        if (registry.isNoop()) {
            return send.apply(List.of());
        }
        return Mono.deferContextual(context -> {
            Observation parent = context.getOrDefault(ObservationThreadLocalAccessor.KEY, null);
            if (parent == null) {
                return send.apply(List.of());
            }
            List<WireFormat.Header> headers = new ArrayList<>();
            SenderContext<List<WireFormat.Header>> sender = new SenderContext<>(
                    (_, name, value) -> headers.add(new WireFormat.Header(name, value)), Kind.CLIENT);
            sender.setCarrier(headers);
            sender.setParentObservation(parent);
            return observe("hakes.stage.client", call, sender, () -> send.apply(headers));
        });
    }

    <R> Mono<R> received(WireFormat.Request request, Mono<R> answer) {
        if (registry.isNoop() || request.headers().isEmpty()) {
            return answer;
        }
        ReceiverContext<WireFormat.Request> receiver = new ReceiverContext<>(WireFormat.Request::header, Kind.SERVER);
        receiver.setCarrier(request);
        return observe("hakes.stage.server", request.call(), receiver, () -> answer);
    }

    private <R> Mono<R> observe(String name, StageCall<?> call, Observation.Context context, Supplier<Mono<R>> work) {
        String kind = call.getClass().getSimpleName();
        return Mono.using(
                () -> Observation.createNotStarted(name, () -> context, registry)
                        .contextualName("stage " + kind)
                        .lowCardinalityKeyValue("call", kind)
                        .start(),
                observation -> work.get().doOnError(observation::error),
                Observation::stop);
    }
}
