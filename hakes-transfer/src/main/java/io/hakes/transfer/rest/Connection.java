package io.hakes.transfer.rest;

import io.hakes.transfer.error.TransferException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Requests to one server. A read is repeated while the server is busy or away. A write is repeated only if the first
 * attempt cannot still be applied, since it could then land after a later write and undo it. These are the rules of the
 * Java client. Any thread may use this.
 */
public final class Connection implements AutoCloseable {
    /** Half of a surrogate pair is escaped as it is, for the server to refuse. */
    static final JsonMapper JSON = JsonMapper.builder()
            .disable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .build();

    private static final Set<Integer> PASSING = Set.of(429, 502, 503, 504);
    private static final String MAYBE_APPLIED = "; the write may yet be applied, so it was not sent again";
    private static final Duration BEFORE_PROBE = Duration.ofMillis(100);
    private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration PAUSE = Duration.ofSeconds(1);
    private static final Duration ANSWER_TIMEOUT = Duration.ofMinutes(5);

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(10))
            .build();
    private final String base;
    private final @Nullable Key key;
    private final Duration patience;
    private volatile boolean reached;

    /** A key, and the variable that it came from. */
    record Key(String variable, String value) {}

    Connection(String base, @Nullable Key key, Duration patience) {
        this.base = base;
        this.key = key;
        this.patience = patience;
    }

    /** Sends JSON, or no body, and returns the body of a successful answer; any other is a {@link Refusal}. */
    public byte[] send(String method, String path, byte @Nullable [] json) {
        return exchange(withJson(method, path, json), !method.equals("GET"), HttpResponse.BodyHandlers.ofByteArray());
    }

    /** Like {@link #send}, for a POST that changes nothing. */
    byte[] query(String path, byte[] json) {
        return exchange(withJson("POST", path, json), false, HttpResponse.BodyHandlers.ofByteArray());
    }

    private HttpRequest withJson(String method, String path, byte @Nullable [] json) {
        HttpRequest.Builder request = request(path).timeout(ANSWER_TIMEOUT);
        if (json == null) {
            request.method(method, HttpRequest.BodyPublishers.noBody());
        } else {
            request.header("Content-Type", "application/json")
                    .method(method, HttpRequest.BodyPublishers.ofByteArray(json));
        }
        return request.build();
    }

    /** Returns an answer of any length as it comes. The caller closes it. */
    InputStream download(String path) {
        return exchange(
                request(path).timeout(ANSWER_TIMEOUT).build(), false, HttpResponse.BodyHandlers.ofInputStream());
    }

    /** Sends a body of any length, and so with no time limit. It is opened anew for each try. */
    byte[] upload(String path, Supplier<InputStream> body) {
        return exchange(
                request(path)
                        .header("Content-Type", "application/octet-stream")
                        .expectContinue(true)
                        .POST(HttpRequest.BodyPublishers.ofInputStream(body))
                        .build(),
                true,
                HttpResponse.BodyHandlers.ofByteArray());
    }

    private <T> T exchange(HttpRequest request, boolean writes, HttpResponse.BodyHandler<T> handler) {
        long start = System.nanoTime();
        while (true) {
            TransferException failure;
            Duration pause = PAUSE;
            try {
                HttpResponse<T> response = http.send(request, handler);
                reached = true;
                if (response.statusCode() / 100 == 2) {
                    return response.body();
                }
                failure = refusal(response);
                if (!PASSING.contains(response.statusCode())) {
                    throw failure;
                }
                Optional<String> retryAfter = response.headers().firstValue("Retry-After");
                boolean invited =
                        response.statusCode() == 429 || (response.statusCode() == 503 && retryAfter.isPresent());
                if (writes && !invited) {
                    throw new TransferException(failure.problem() + MAYBE_APPLIED);
                }
                pause = retryAfter.map(Connection::delay).orElse(PAUSE);
            } catch (IOException e) {
                failure = new TransferException("no answer from " + base + ": " + reason(e));
                boolean sent = !(e instanceof ConnectException || e instanceof HttpConnectTimeoutException);
                boolean late = sent && e instanceof HttpTimeoutException;
                if (writes && sent && (late || !isGone())) {
                    throw new TransferException(failure.problem() + MAYBE_APPLIED);
                }
                // A server that never answered is a wrong URL.
                if (!reached || late) {
                    throw failure;
                }
            } catch (InterruptedException _) {
                throw interrupted();
            }
            if (pause.plusNanos(System.nanoTime() - start).compareTo(patience) > 0) {
                throw new TransferException(
                        failure.problem() + " (not over within the " + patience.toSeconds() + " s of --retry-for)");
            }
            sleep(pause);
        }
    }

    /** Tells whether the server refuses connections. One that merely cannot be reached may still be at work. */
    private boolean isGone() {
        sleep(BEFORE_PROBE);
        try {
            http.send(
                    request("/v1/collections?limit=1").timeout(PROBE_TIMEOUT).build(),
                    HttpResponse.BodyHandlers.discarding());
            return false;
        } catch (IOException e) {
            boolean refused = e instanceof ConnectException;
            for (Throwable cause = e; refused && cause != null; cause = cause.getCause()) {
                refused = cause instanceof ConnectException || cause instanceof ClosedChannelException;
            }
            return refused;
        } catch (InterruptedException _) {
            throw interrupted();
        }
    }

    @Override
    public void close() {
        http.shutdownNow();
    }

    <T> T read(byte[] answer, Class<T> type) {
        try {
            return JSON.readValue(answer, type);
        } catch (JacksonException _) {
            throw new TransferException(base + " does not answer like a HAKES server");
        }
    }

    static TransferException interrupted() {
        Thread.currentThread().interrupt();
        return new TransferException("interrupted");
    }

    private HttpRequest.Builder request(String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + path));
        return key == null ? request : request.header("Authorization", "Bearer " + key.value());
    }

    private Refusal refusal(HttpResponse<?> response) throws IOException {
        int status = response.statusCode();
        byte[] body;
        if (response.body() instanceof InputStream stream) {
            try (stream) {
                body = stream.readAllBytes();
            }
        } else {
            body = (byte[]) response.body();
        }
        boolean ours = response.headers().firstValue("Content-Type").orElse("").startsWith("application/problem+json");
        JsonNode problem = ours ? read(body, JsonNode.class) : JSON.missingNode();
        String detail = problem.path("detail").asString(base + " answered with HTTP status " + status);
        return new Refusal(status, problem.path("code").asString(""), detail + hint(status));
    }

    private String hint(int status) {
        return switch (status) {
            case 401 -> key == null ? "; set HAKES_API_KEY" : "; check " + key.variable();
            case 403 -> key == null ? "" : "; set HAKES_API_KEY to the key that has full access";
            default -> "";
        };
    }

    private static String reason(IOException error) {
        return error instanceof ConnectException
                ? "cannot connect; is the server running, and is --url right?"
                : TransferException.of(error).problem();
    }

    /** Retry-After is seconds or a date. */
    private static Duration delay(String header) {
        try {
            Duration delay = header.matches("\\d{1,9}")
                    ? Duration.ofSeconds(Long.parseLong(header))
                    : Duration.between(
                            Instant.now(), ZonedDateTime.parse(header, DateTimeFormatter.RFC_1123_DATE_TIME));
            return delay.isPositive() ? delay : Duration.ofMillis(50);
        } catch (DateTimeParseException _) {
            return PAUSE;
        }
    }

    private static void sleep(Duration pause) {
        try {
            Thread.sleep(pause);
        } catch (InterruptedException _) {
            throw interrupted();
        }
    }
}
