package io.hakes.gateway.api;

import org.reactivestreams.Publisher;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * A web filter that moves requests for the console, Swagger UI and the OpenAPI document off the event loop. Spring
 * reads files from jars on the calling thread, and springdoc takes seconds to build the document the first time.
 */
final class StaticContentFilter implements WebFilter {
    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        String path = exchange.getRequest().getPath().value();
        if (path.startsWith("/v1/") || path.startsWith("/actuator/")) {
            return chain.filter(exchange);
        }
        ServerHttpResponse response = new ServerHttpResponseDecorator(exchange.getResponse()) {
            // The socket requests each further part of a large file on its event loop, so move those reads too.
            @Override
            public Mono<Void> writeWith(Publisher<? extends DataBuffer> body) {
                return super.writeWith(
                        body instanceof Mono ? body : Flux.from(body).subscribeOn(Schedulers.boundedElastic()));
            }
        };
        return chain.filter(exchange.mutate().response(response).build()).subscribeOn(Schedulers.boundedElastic());
    }
}
