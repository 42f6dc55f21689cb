package io.hakes.gateway.api;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.http.Problem;
import io.hakes.gateway.json.StrictJson;
import io.hakes.gateway.route.LimitProperties;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebExceptionHandler;
import org.springframework.web.util.DisconnectedClientHelper;
import reactor.core.publisher.Mono;
import tools.jackson.core.JacksonException;

/** Turns every exception, from HAKES or from Spring, into an HTTP error response with a {@link Problem} body. */
final class ProblemHandler implements WebExceptionHandler {
    static final String NO_BODY = "the body must be a JSON object, if only {}";

    private static final Logger LOG = LoggerFactory.getLogger(ProblemHandler.class);

    private final LimitProperties limits;

    ProblemHandler(LimitProperties limits) {
        this.limits = limits;
    }

    @Override
    public Mono<Void> handle(ServerWebExchange exchange, Throwable error) {
        ServerHttpResponse response = exchange.getResponse();
        if (response.isCommitted() || isDisconnection(error)) {
            return Mono.error(error);
        }
        if (error instanceof ResponseStatusException framework) {
            response.getHeaders().putAll(framework.getHeaders());
        }
        return Problem.send(exchange, translate(error));
    }

    /** Tells whether the client has disconnected, so that no response can be sent. */
    static boolean isDisconnection(Throwable error) {
        return !(error instanceof HakesException) && DisconnectedClientHelper.isClientDisconnectedException(error);
    }

    HakesException translate(Throwable error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (HakesException.first(cause) instanceof HakesException known) {
                return known;
            }
            if (cause instanceof DataBufferLimitException) {
                return limits.bodyTooLarge();
            }
            if (cause instanceof JacksonException json && error instanceof ResponseStatusException) {
                return StrictJson.explain(json, limits);
            }
        }
        if (error instanceof ResponseStatusException framework
                && framework.getStatusCode().is4xxClientError()) {
            return switch (framework.getStatusCode().value()) {
                case 404 -> ErrorCode.NOT_FOUND.because("there is no such route");
                case 405 ->
                    ErrorCode.METHOD_NOT_ALLOWED.because(
                            "this route takes " + framework.getHeaders().getAllow());
                case 406 ->
                    ErrorCode.NOT_ACCEPTABLE.because(
                            "this route cannot answer in a type that the Accept header allows");
                case 415 ->
                    ErrorCode.UNSUPPORTED_MEDIA_TYPE.because(
                            "the body must be sent with Content-Type: application/json");
                default ->
                    ErrorCode.INVALID_REQUEST.because(
                            String.valueOf(framework.getReason()).startsWith("No request body")
                                    ? NO_BODY
                                    : String.valueOf(framework.getReason()));
            };
        }
        LOG.error("A request failed", error);
        return ErrorCode.INTERNAL.because("the server failed; its log has the cause");
    }
}
