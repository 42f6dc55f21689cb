package io.hakes.gateway.embed;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.core.error.HakesException;
import io.hakes.gateway.embed.CallFailure.Kind;
import io.hakes.index.refine.Vectors;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.retry.Retry;
import tools.jackson.databind.json.JsonMapper;

/** Sends one batch of texts to an OpenAI-compatible endpoint, with a time limit and retries. Any thread may use it. */
final class EndpointClient implements AutoCloseable {
    private static final JsonMapper JSON = new JsonMapper();
    private static final Duration FIRST_BACKOFF = Duration.ofMillis(200);

    /** A mistaken {@code Retry-After} must not turn the embedder off until the next restart. */
    private static final Duration LONGEST_COOLDOWN = Duration.ofMinutes(5);

    /** Enough for a double in full, on an indented line of its own. */
    private static final int BYTES_PER_NUMBER = 48;

    private final EmbedderProperties.Endpoint endpoint;
    private final URI address;

    /** Follows no redirects, which would send the key and the texts to an address that the operator did not name. */
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER)
            .build();

    /** When the last {@code Retry-After} ends, by the monotonic clock. It applies to the calls of every request. */
    private final AtomicLong cooldownEnd = new AtomicLong(System.nanoTime());

    EndpointClient(EmbedderProperties.Endpoint endpoint) {
        this.endpoint = endpoint;
        address = endpoint.address();
    }

    /** Emits a vector for each text, or fails with a {@link CallFailure}. A null dimension allows any. */
    Mono<List<float[]>> call(List<String> texts, @Nullable Integer dimension) {
        return awaitCooldown()
                .then(send(texts, dimension))
                .retryWhen(Retry.backoff(endpoint.retries(), FIRST_BACKOFF)
                        .maxBackoff(FIRST_BACKOFF.multipliedBy(16))
                        .filter(error -> CallFailure.is(Kind.TRANSIENT, error))
                        .onRetryExhaustedThrow((_, last) -> last.failure()));
    }

    @Override
    public void close() {
        http.shutdownNow();
    }

    /** Parses {@code Retry-After}, which is a number of seconds or a date. Any other value means no wait. */
    static Duration retryAfter(String header, Instant now) {
        Duration wait;
        try {
            wait = header.matches("[0-9]+(\\.[0-9]+)?")
                    ? Duration.ofMillis((long) (1000 * Double.parseDouble(header)))
                    : Duration.between(now, DateTimeFormatter.RFC_1123_DATE_TIME.parse(header, Instant::from));
        } catch (DateTimeParseException e) {
            return Duration.ZERO;
        }
        return wait.isNegative() ? Duration.ZERO : wait.compareTo(LONGEST_COOLDOWN) > 0 ? LONGEST_COOLDOWN : wait;
    }

    private Mono<Void> awaitCooldown() {
        return Mono.defer(() -> {
            Duration left = Duration.ofNanos(cooldownEnd.get() - System.nanoTime());
            if (left.compareTo(endpoint.maxRetryWait()) > 0) {
                return Mono.error(new CallFailure(
                        Kind.FINAL, "has asked not to be called for another " + (left.toSeconds() + 1) + " s"));
            }
            return left.isPositive() ? Mono.delay(left).then() : Mono.empty();
        });
    }

    private Mono<List<float[]>> send(List<String> texts, @Nullable Integer dimension) {
        long numbers = (long) texts.size() * requireNonNullElse(dimension, Vectors.MAX_DIMENSION);
        long longestReply = (1 << 20) + numbers * BYTES_PER_NUMBER;
        // The request's JSON is written, and the reply's is read, off the event loops.
        return Mono.fromFuture(() ->
                        http.sendAsync(request(texts), BodyHandlers.limiting(BodyHandlers.ofByteArray(), longestReply)))
                .subscribeOn(Schedulers.boundedElastic())
                .onErrorMap(this::connectionFailure)
                .timeout(
                        endpoint.timeout(),
                        Mono.error(() -> new CallFailure(
                                Kind.FINAL,
                                "did not answer within " + endpoint.timeout().toMillis() + " ms")))
                .publishOn(Schedulers.boundedElastic())
                .map(response -> read(response, texts.size(), dimension));
    }

    private HttpRequest request(List<String> texts) {
        byte[] body = JSON.writeValueAsBytes(Map.of("model", requireNonNull(endpoint.model()), "input", texts));
        HttpRequest.Builder request = HttpRequest.newBuilder(address)
                .header("Content-Type", "application/json")
                .header("Accept", "application/json")
                .POST(HttpRequest.BodyPublishers.ofByteArray(body));
        if (!endpoint.token().isEmpty()) {
            request.header("Authorization", "Bearer " + endpoint.token());
        }
        return request.build();
    }

    private List<float[]> read(HttpResponse<byte[]> response, int texts, @Nullable Integer dimension) {
        int status = response.statusCode();
        if (status == 200) {
            return ReplyParser.vectors(response.body(), texts, dimension);
        }
        String answered = "answered " + status;
        if (status == 401 || status == 403) {
            // These responses may quote the key, so none of their text is passed on.
            throw new CallFailure(Kind.FINAL, answered + ": it does not accept the key that this server has for it");
        }
        if (status / 100 == 3) {
            throw new CallFailure(Kind.FINAL, answered + ", and redirects are not followed");
        }
        Kind kind = status == 400 || status == 413 || status == 422
                ? Kind.REFUSED
                : status == 408 || status == 429 || status >= 500 ? Kind.TRANSIENT : Kind.FINAL;
        if (kind == Kind.TRANSIENT) {
            response.headers().firstValue("Retry-After").ifPresent(header -> {
                long end = System.nanoTime() + retryAfter(header, Instant.now()).toNanos();
                cooldownEnd.updateAndGet(known -> end - known > 0 ? end : known);
            });
        }
        throw new CallFailure(kind, answered + ReplyParser.explanation(response.body(), endpoint.token()));
    }

    /** The cause is not kept: its message may quote what the endpoint sent. */
    private CallFailure connectionFailure(Throwable error) {
        return new CallFailure(
                Kind.TRANSIENT,
                error instanceof ConnectException
                        ? "cannot be reached"
                        : "gave no complete reply: "
                                + ReplyParser.redact(HakesException.describe(error), endpoint.token()));
    }
}
