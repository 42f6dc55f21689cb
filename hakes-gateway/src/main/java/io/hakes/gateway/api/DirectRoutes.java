package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.core.http.AccessPolicy;
import io.hakes.core.http.BrowserHeaders;
import io.hakes.core.http.Permission;
import io.hakes.core.http.Problem;
import io.hakes.core.http.RoutePermissions;
import io.hakes.gateway.admission.AdmissionControl;
import io.hakes.gateway.admission.ContentEncoding;
import io.hakes.gateway.route.LimitProperties;
import io.micrometer.observation.ObservationRegistry;
import io.netty.buffer.Unpooled;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.NettyDataBufferFactory;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.util.ConcurrentLruCache;
import org.springframework.web.server.ServerWebInputException;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.HttpServerRoutes;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.json.JsonMapper;

/**
 * A fast path that passes searches and upserts from Reactor Netty directly to their controllers. WebFlux's exchange,
 * filters, route matching and codecs would together cost as much as a search.
 *
 * <p>It takes only a request with the right method and media types, and an uncompressed body. Any other request goes on
 * to WebFlux, which handles or refuses it as on every route. Both paths go through the {@link AccessPolicy}.
 */
final class DirectRoutes {
    private static final String PREFIX = "/v1/collections/";
    private static final String SEARCH = "/search";
    private static final Pattern PATH = Pattern.compile(PREFIX + RequestChecks.NAME.pattern() + "/.*");

    private final AccessPolicy access;
    private final AdmissionControl admission;
    private final ProblemHandler problems;
    private final JsonMapper json;
    private final ObservationRegistry observations;
    private final int maxBodyBytes;
    private final Map<EventLoop, ResponseBatcher> batchers = new ConcurrentHashMap<>();

    /** By the part of the path that follows the collection's name. */
    private final Map<String, Operation<?>> operations = new HashMap<>();

    private final ConcurrentLruCache<String, Boolean> isJson = new ConcurrentLruCache<>(32, DirectRoutes::isJson);
    private final ConcurrentLruCache<String, Boolean> allowsJson =
            new ConcurrentLruCache<>(32, DirectRoutes::allowsJson);

    /** One controller method, with the JSON reader for its request and the writer for its response. */
    private record Operation<Q>(
            Permission permission,
            ObjectReader reader,
            BiFunction<String, Q, Mono<?>> method,
            ObjectWriter writer,
            RouteObservation observation) {
        Mono<byte[]> answer(String name, DataBuffer body) {
            Q request;
            try {
                request = body.readableByteCount() == 0 ? null : reader.readValue(body.asInputStream());
            } catch (JacksonException e) {
                throw new ServerWebInputException("the body cannot be read", null, e);
            } finally {
                DataBufferUtils.release(body);
            }
            if (request == null) {
                throw RequestChecks.invalid(ProblemHandler.NO_BODY);
            }
            return method.apply(name, request).map(writer::writeValueAsBytes);
        }
    }

    DirectRoutes(
            SearchController searches,
            PointController points,
            AccessPolicy access,
            AdmissionControl admission,
            ProblemHandler problems,
            JsonMapper json,
            LimitProperties limits,
            ObservationRegistry observations) {
        this.access = access;
        this.admission = admission;
        this.problems = problems;
        maxBodyBytes = Math.toIntExact(limits.body().toBytes());
        this.json = json;
        this.observations = observations;
        add(SEARCH, SearchRequest.class, searches::search);
        add("/search/batch", SearchRequest.Batch.class, searches::searchBatch);
        add("/points", PointRequests.Upsert.class, points::upsert);
    }

    HttpServerRoutes addTo(HttpServerRoutes routes) {
        return routes.route(this::takes, this::serve);
    }

    private <Q> void add(String end, Class<Q> request, BiFunction<String, Q, Mono<?>> method) {
        String uri = PREFIX + "{name}" + end;
        operations.put(
                end,
                new Operation<>(
                        RoutePermissions.of("POST", uri),
                        json.readerFor(request),
                        method,
                        json.writer(),
                        new RouteObservation(uri, observations)));
    }

    private boolean takes(HttpServerRequest request) {
        HttpHeaders headers = request.requestHeaders();
        String path = request.uri();
        return request.method().equals(HttpMethod.POST)
                && PATH.matcher(path).matches()
                && operations.containsKey(path.substring(endOfName(path)))
                && isJson.get(headers.get(HttpHeaderNames.CONTENT_TYPE, ""))
                && !headers.contains(HttpHeaderNames.CONTENT_ENCODING)
                && allowsJson.get(headers.get(HttpHeaderNames.ACCEPT, MediaType.ALL_VALUE));
    }

    private static int endOfName(String path) {
        return path.indexOf('/', PREFIX.length());
    }

    private Mono<Void> serve(HttpServerRequest request, HttpServerResponse response) {
        String path = request.uri();
        Operation<?> operation = requireNonNull(operations.get(path.substring(endOfName(path))));
        String name = path.substring(PREFIX.length(), endOfName(path));
        RouteObservation.Request observed = operation.observation().start(request);
        BrowserHeaders.addTo(response.responseHeaders());
        NettyDataBufferFactory buffers = new NettyDataBufferFactory(response.alloc());
        Flux<DataBuffer> parts = request.receive().map(part -> buffers.wrap(part.retain()));
        long declared = request.requestHeaders().contains(HttpHeaderNames.CONTENT_LENGTH)
                ? Long.parseLong(request.requestHeaders().get(HttpHeaderNames.CONTENT_LENGTH))
                : -1;
        Connection connection = (Connection) request;
        Supplier<Mono<Void>> work =
                () -> admission.admit(path, declared, ContentEncoding.IDENTITY, parts, () -> connection, admitted -> {
                    Mono<byte[]> answer = DataBufferUtils.join(admitted, maxBodyBytes)
                            .defaultIfEmpty(buffers.wrap(Unpooled.EMPTY_BUFFER))
                            .flatMap(body -> operation.answer(name, body));
                    return (path.endsWith(SEARCH) ? batcherOf(connection).deliver(answer) : answer)
                            .flatMap(body -> send(
                                    response.header(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.APPLICATION_JSON),
                                    body));
                });
        Mono<Void> answered = access.admit(
                new RoutePermissions.Requirement(operation.permission(), name),
                request.requestHeaders()::get,
                () -> "POST " + path,
                work);
        return observed.until(
                answered.onErrorResume(error -> {
                    observed.failed(error);
                    return refuse(response, path, error);
                }),
                response);
    }

    private ResponseBatcher batcherOf(Connection connection) {
        return batchers.computeIfAbsent(connection.channel().eventLoop(), ResponseBatcher::new);
    }

    private Mono<Void> refuse(HttpServerResponse response, String path, Throwable error) {
        if (response.hasSentHeaders() || ProblemHandler.isDisconnection(error)) {
            return Mono.error(error);
        }
        Problem problem = Problem.of(problems.translate(error), path);
        problem.headers().forEach(response::header);
        return send(response.status(problem.status()), problem.toJson());
    }

    private static Mono<Void> send(HttpServerResponse response, byte[] body) {
        response.responseHeaders().setInt(HttpHeaderNames.CONTENT_LENGTH, body.length);
        return response.sendObject(Unpooled.wrappedBuffer(body)).then();
    }

    private static boolean isJson(String contentType) {
        return anyType(
                contentType,
                type -> type.equalsTypeAndSubtype(MediaType.APPLICATION_JSON)
                        && requireNonNullElse(type.getCharset(), StandardCharsets.UTF_8)
                                .equals(StandardCharsets.UTF_8));
    }

    private static boolean allowsJson(String accept) {
        return anyType(accept, type -> type.includes(MediaType.APPLICATION_JSON) && type.getQualityValue() > 0);
    }

    private static boolean anyType(String header, Predicate<MediaType> test) {
        try {
            return MediaType.parseMediaTypes(header).stream().anyMatch(test);
        } catch (InvalidMediaTypeException e) {
            return false;
        }
    }
}
