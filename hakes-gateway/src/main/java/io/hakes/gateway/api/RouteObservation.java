package io.hakes.gateway.api;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.contextpropagation.ObservationThreadLocalAccessor;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.ReceiverContext;
import io.netty.handler.codec.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import reactor.core.publisher.Mono;
import reactor.core.publisher.SignalType;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Records the metrics and traces of a route of {@link DirectRoutes}, under the name and tags that WebFlux would use.
 */
record RouteObservation(String uri, ObservationRegistry registry) {
    private static final String NAME = "http.server.requests";
    private static final String UNKNOWN = "UNKNOWN";

    Request start(HttpServerRequest request) {
        ReceiverContext<HttpHeaders> context = new ReceiverContext<>(HttpHeaders::get, Kind.SERVER);
        context.setCarrier(request.requestHeaders());
        return new Request(Observation.createNotStarted(NAME, () -> context, registry)
                .contextualName("http post " + uri)
                .lowCardinalityKeyValue("exception", "none")
                .lowCardinalityKeyValue("method", "POST")
                .lowCardinalityKeyValue("outcome", UNKNOWN)
                .lowCardinalityKeyValue("status", UNKNOWN)
                .lowCardinalityKeyValue("uri", uri)
                .highCardinalityKeyValue("http.url", request.uri())
                .start());
    }

    /** One request under way. */
    record Request(Observation observation) {
        void failed(Throwable error) {
            observation
                    .error(error)
                    .lowCardinalityKeyValue("exception", error.getClass().getSimpleName());
        }

        /** Stops the observation when the work ends. The work's calls to workers become part of the trace. */
        Mono<Void> until(Mono<Void> work, HttpServerResponse response) {
            return work.doFinally(signal -> {
                        if (signal == SignalType.ON_COMPLETE) {
                            HttpStatus status =
                                    HttpStatus.valueOf(response.status().code());
                            observation
                                    .lowCardinalityKeyValue("status", String.valueOf(status.value()))
                                    .lowCardinalityKeyValue(
                                            "outcome",
                                            status.is2xxSuccessful()
                                                    ? "SUCCESS"
                                                    : status.series().name());
                        }
                        observation.stop();
                    })
                    .contextWrite(context -> context.put(ObservationThreadLocalAccessor.KEY, observation));
        }
    }
}
