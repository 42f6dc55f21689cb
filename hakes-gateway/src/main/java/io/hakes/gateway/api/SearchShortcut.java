package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.gateway.route.Limits;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.observation.ServerRequestObservationContext;
import org.springframework.web.reactive.HandlerMapping;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.ServerWebInputException;
import org.springframework.web.server.WebHandler;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import reactor.core.publisher.Mono;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.json.JsonMapper;

/**
 * Takes a search in plain JSON straight to {@link SearchController}. Spring would try every route, and then work out
 * the arguments, the media types and the codecs anew. Any other request, such as one with a charset or a wrong method,
 * takes that usual way. Both ways come after the filters, and so after access and admission.
 */
final class SearchShortcut implements HandlerMapping, Ordered {
    private static final Set<String> ACCEPTS_JSON = Set.of(MediaType.ALL_VALUE, MediaType.APPLICATION_JSON_VALUE);

    private final JsonMapper json;
    private final int maxBodyBytes;
    private final List<Operation<?, ?>> operations;

    SearchShortcut(SearchController controller, JsonMapper json, Limits limits) {
        this.json = json;
        maxBodyBytes = Math.toIntExact(limits.body().toBytes());
        operations = List.of(
                new Operation<>("", SearchRequest.class, SearchController.Hits.class, controller::search),
                new Operation<>(
                        SearchController.BATCH,
                        SearchRequest.Batch.class,
                        SearchController.Results.class,
                        controller::searchBatch));
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }

    @Override
    public Mono<Object> getHandler(ServerWebExchange exchange) {
        ServerHttpRequest request = exchange.getRequest();
        if (isPlainJsonPost(request)) {
            for (Operation<?, ?> operation : operations) {
                if (operation.pattern.matchAndExtract(request.getPath().pathWithinApplication())
                        instanceof PathPattern.PathMatchInfo match) {
                    String name = requireNonNull(match.getUriVariables().get("name"));
                    return Mono.just((WebHandler) matched -> operation.answer(name, matched));
                }
            }
        }
        return Mono.empty();
    }

    private static boolean isPlainJsonPost(ServerHttpRequest request) {
        HttpHeaders headers = request.getHeaders();
        return request.getMethod().equals(HttpMethod.POST)
                && MediaType.APPLICATION_JSON_VALUE.equals(headers.getFirst(HttpHeaders.CONTENT_TYPE))
                && ACCEPTS_JSON.contains(requireNonNullElse(headers.getFirst(HttpHeaders.ACCEPT), MediaType.ALL_VALUE));
    }

    /** One method of the controller, from its question to its answer. */
    private final class Operation<Q, A> {
        private final PathPattern pattern;
        private final ObjectReader reader;
        private final ObjectWriter writer;
        private final BiFunction<String, Q, Mono<A>> method;

        Operation(String suffix, Class<Q> question, Class<A> answer, BiFunction<String, Q, Mono<A>> method) {
            pattern = PathPatternParser.defaultInstance.parse(SearchController.PATH + suffix);
            reader = json.readerFor(question);
            writer = json.writerFor(answer);
            this.method = method;
        }

        Mono<Void> answer(String name, ServerWebExchange exchange) {
            ServerRequestObservationContext.findCurrent(exchange.getAttributes())
                    .ifPresent(observed -> observed.setPathPattern(pattern.getPatternString()));
            return DataBufferUtils.join(exchange.getRequest().getBody(), maxBodyBytes)
                    .flatMap(body -> Mono.<Q>justOrEmpty(read(body)))
                    .switchIfEmpty(Mono.error(() -> Checks.invalid(ProblemHandler.NO_BODY)))
                    .flatMap(question -> method.apply(name, question))
                    .flatMap(answer -> send(writer.writeValueAsBytes(answer), exchange.getResponse()));
        }

        private @Nullable Q read(DataBuffer body) {
            try {
                return reader.readValue(body.asInputStream());
            } catch (JacksonException e) {
                throw new ServerWebInputException("the body cannot be read", null, e);
            } finally {
                DataBufferUtils.release(body);
            }
        }

        private static Mono<Void> send(byte[] body, ServerHttpResponse response) {
            response.getHeaders().set(HttpHeaders.CONTENT_TYPE, MediaType.APPLICATION_JSON_VALUE);
            response.getHeaders().setContentLength(body.length);
            return response.writeWith(Mono.just(response.bufferFactory().wrap(body)));
        }
    }
}
