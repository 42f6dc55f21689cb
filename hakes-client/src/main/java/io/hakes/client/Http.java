package io.hakes.client;

import static io.hakes.client.HakesException.BAD_ANSWER;
import static io.hakes.client.HakesException.NO_ANSWER;
import static io.hakes.client.HakesException.UNREACHABLE;
import static java.util.Objects.requireNonNullElse;

import java.net.ConnectException;
import java.net.SocketException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.HttpResponse.BodySubscribers;
import java.net.http.HttpResponse.ResponseInfo;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.core.JacksonException;

/**
 * Makes one attempt at a call on one gateway, and judges whether a failure leaves it safe to try again.
 *
 * <p>That judgement is what keeps a caller's writes in order. If an attempt were still alive in some gateway when its
 * repeat succeeded, it could land after the caller's next write, and undo it. So a write is repeated only when its
 * attempt is known to be over: it never left, the gateway asked for it again, or the gateway is gone.
 */
final class Http {
    private static final Call PROBE = Call.get("probe", "/actuator/health/liveness");
    /** A dying process closes its sockets one by one, so its port may outlive a connection by a moment. */
    private static final Duration BEFORE_PROBE = Duration.ofMillis(200);

    private final HttpClient client;
    private final @Nullable String apiKey;
    private final Duration timeout;
    private final boolean gzip;

    Http(HttpClient client, @Nullable String apiKey, Duration timeout, boolean gzip) {
        this.client = client;
        this.apiKey = apiKey;
        this.timeout = timeout;
        this.gzip = gzip;
    }

    Duration timeout() {
        return timeout;
    }

    /** Emits what {@code success} makes of a 2xx answer. */
    <T> Mono<T> attempt(URI gateway, Call call, Map<String, String> headers, BodyHandler<T> success) {
        BodyHandler<Mono<T>> handler = head -> head.statusCode() / 100 == 2
                ? BodySubscribers.mapping(success.apply(head), Mono::just)
                : BodySubscribers.mapping(
                        BodySubscribers.ofByteArray(), body -> Mono.error(refusal(gateway, call, head, body)));
        Mono<Mono<T>> sent = send(request(gateway, call, headers), handler);
        return (call.stream() == null ? sent.timeout(timeout) : sent)
                .onErrorResume(error -> lost(gateway, call, error).flatMap(Mono::error))
                .flatMap(outcome -> outcome);
    }

    private HttpRequest request(URI gateway, Call call, Map<String, String> headers) {
        boolean compressed = gzip && call.body().length >= Gzip.MIN_BYTES;
        byte[] body = compressed ? Gzip.compress(call.body()) : call.body();
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create(gateway.toString().replaceFirst("/+$", "") + call.path()))
                .method(call.method(), requireNonNullElse(call.stream(), BodyPublishers.ofByteArray(body)))
                .header("Content-Type", call.stream() == null ? "application/json" : "application/octet-stream");

        headers.forEach(request::header);
        if (compressed) {
            request.header("Content-Encoding", "gzip");
        }
        if (apiKey != null) {
            request.header("Authorization", "Bearer " + apiKey);
        }
        return request.build();
    }

    /** The outcome travels as a value, because Reactor logs an error that arrives after a cancellation. */
    private <T> Mono<T> send(HttpRequest request, BodyHandler<T> handler) {
        return Mono.using(
                        () -> client.sendAsync(request, handler),
                        sent -> Mono.fromFuture(sent.handle(Http::outcome), true),
                        (CompletableFuture<?> sent) -> sent.cancel(true))
                .flatMap(outcome -> outcome);
    }

    private static <T> Mono<T> outcome(HttpResponse<T> response, @Nullable Throwable error) {
        if (error == null) {
            return Mono.just(response.body());
        }
        return Mono.error(error instanceof CompletionException && error.getCause() != null ? error.getCause() : error);
    }

    private Mono<HakesException> lost(URI gateway, Call call, Throwable error) {
        if (error instanceof ConnectException
                || error instanceof HttpConnectTimeoutException
                || error instanceof SSLHandshakeException) {
            String detail = "cannot connect to " + gateway + reason(error);
            return Mono.just(new HakesException(0, UNREACHABLE, detail, error));
        }
        boolean late = error instanceof TimeoutException;
        HakesException failure = new HakesException(
                0,
                NO_ANSWER,
                gateway + " did not answer" + (late ? " within " + timeout.toMillis() + " ms" : reason(error))
                        + (call.changes() ? "; the change may have been applied" : ""),
                error);
        if (!call.changes()) {
            return Mono.just(failure.retryable(Duration.ZERO));
        }
        return late
                ? Mono.just(failure)
                : isGone(gateway).map(gone -> gone ? failure.retryable(Duration.ZERO) : failure);
    }

    private Mono<Boolean> isGone(URI gateway) {
        return Mono.delay(BEFORE_PROBE)
                .then(send(request(gateway, PROBE, Map.of()), BodyHandlers.ofByteArray())
                        .timeout(timeout))
                .thenReturn(false)
                .onErrorResume(error -> Mono.just(isRefusal(error)));
    }

    /** The JDK reports every failure to connect alike, but a gateway that cannot be reached may still be at work. */
    static boolean isRefusal(Throwable error) {
        return error instanceof ConnectException
                && Stream.iterate(error, Objects::nonNull, Throwable::getCause)
                        .noneMatch(cause -> cause instanceof UnresolvedAddressException
                                || (cause instanceof SocketException && !(cause instanceof ConnectException)));
    }

    private static HakesException refusal(URI gateway, Call call, ResponseInfo head, byte[] body) {
        int status = head.statusCode();
        HakesException failure = problem(gateway, status, body);
        Duration asked =
                head.headers().firstValue("Retry-After").flatMap(Http::delay).orElse(null);
        boolean invited = status == 429 || (status == 503 && asked != null);
        boolean passing = status == 502 || status == 503 || status == 504;
        if (invited || (passing && !call.changes())) {
            return failure.retryable(asked == null ? Duration.ZERO : asked);
        }
        return failure;
    }

    /** Reads {@code Retry-After}, which is a number of seconds or, from some proxies, a date. */
    private static Optional<Duration> delay(String header) {
        if (header.matches("[0-9]{1,9}")) {
            return Optional.of(Duration.ofSeconds(Long.parseLong(header)));
        }
        try {
            Instant time = DateTimeFormatter.RFC_1123_DATE_TIME.parse(header, Instant::from);
            Duration left = Duration.between(Instant.now(), time);
            return Optional.of(left.isNegative() ? Duration.ZERO : left);
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    private static HakesException problem(URI gateway, int status, byte[] body) {
        Throwable cause = null;
        try {
            Answers.Problem problem = Json.read(body, Answers.Problem.class);
            if (problem != null && problem.code() != null && problem.detail() != null) {
                return new HakesException(status, problem.code(), problem.detail(), null);
            }
        } catch (JacksonException e) {
            cause = e;
        }
        return new HakesException(
                status, BAD_ANSWER, gateway + " answered " + status + ", but not as HAKES does", cause);
    }

    private static String reason(Throwable error) {
        return error.getMessage() == null ? "" : " (" + error.getMessage() + ")";
    }
}
