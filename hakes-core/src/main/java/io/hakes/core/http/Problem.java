package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.Map;
import java.util.Objects;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;
import tools.jackson.databind.json.JsonMapper;

/**
 * The body of an error response, in the format of RFC 9457.
 *
 * @param type always {@code about:blank}: {@code code} tells the kinds apart
 * @param title the name of the HTTP status
 * @param status the HTTP status
 * @param code stable, for programs
 * @param detail for people
 * @param instance the path of the request
 */
public record Problem(String type, String title, int status, String code, String detail, String instance) {
    public static Problem of(HakesException failure, String path) {
        ErrorCode code = failure.code() == ErrorCode.STALE ? ErrorCode.UNAVAILABLE : failure.code();
        HttpStatus status = HttpStatus.valueOf(code.status());
        return new Problem(
                "about:blank",
                status.getReasonPhrase(),
                status.value(),
                code.code(),
                Objects.toString(failure.getMessage()),
                path);
    }

    /** Sends a failure as the response to a request. */
    public static Mono<Void> send(ServerWebExchange exchange, HakesException failure) {
        Problem problem = of(failure, exchange.getRequest().getPath().value());
        ServerHttpResponse response = exchange.getResponse();
        response.setRawStatusCode(problem.status());
        response.getHeaders().setAll(problem.headers());
        return response.writeWith(Mono.just(response.bufferFactory().wrap(problem.toJson())));
    }

    /** Returns the headers of the response that carries it. */
    public Map<String, String> headers() {
        String type = MediaType.APPLICATION_PROBLEM_JSON_VALUE;
        return switch (HttpStatus.valueOf(status)) {
            case TOO_MANY_REQUESTS, SERVICE_UNAVAILABLE ->
                Map.of(HttpHeaders.CONTENT_TYPE, type, HttpHeaders.RETRY_AFTER, "1");
            case UNAUTHORIZED -> Map.of(HttpHeaders.CONTENT_TYPE, type, HttpHeaders.WWW_AUTHENTICATE, "Bearer");
            default -> Map.of(HttpHeaders.CONTENT_TYPE, type);
        };
    }

    public byte[] toJson() {
        return JsonMapper.shared().writeValueAsBytes(this);
    }
}
