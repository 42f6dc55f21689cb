package io.hakes.transfer.rest;

import io.hakes.client.HakesClient;
import io.hakes.client.HakesException;
import io.hakes.client.Router;
import io.hakes.transfer.error.TransferException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The Java client as a command uses it: set up to wait out a busy server, and with its failures put into words that
 * name the flags and variables to change. Any thread may use this.
 */
public final class Connection implements AutoCloseable {
    private static final Set<Integer> PROXY_FAILURES = Set.of(502, 503, 504);

    private final HttpClient http;
    private final URI base;
    private final @Nullable Key key;
    private final Duration retryFor;
    private final Duration timeout;
    private final FailFastRouter router;
    private final HakesClient client;

    /** A key, and the variable that it came from. */
    record Key(String variable, String value) {}

    /** Ends the retries at once if the server has never answered, since the URL is then likely to be wrong. */
    private final class FailFastRouter implements Router {
        private volatile boolean reached;

        @Override
        public <T> Mono<T> route(Function<URI, Mono<T>> attempt) {
            return attempt.apply(base).doOnNext(_ -> reached = true).onErrorMap(HakesException.class, failure -> {
                if (failure.status() != 0) {
                    reached = true;
                }
                return reached || !failure.isRetryable() ? failure : new TransferException(noAnswer(failure));
            });
        }
    }

    Connection(URI base, @Nullable Key key, Duration retryFor, Duration timeout) {
        this.base = base;
        this.key = key;
        this.retryFor = retryFor;
        this.timeout = timeout;
        http = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(Duration.ofSeconds(10))
                .build();
        router = new FailFastRouter();
        client = newClient();
    }

    private Connection(Connection shared, Duration retryFor) {
        base = shared.base;
        key = shared.key;
        this.retryFor = retryFor;
        timeout = shared.timeout;
        http = shared.http;
        router = shared.router;
        client = newClient();
    }

    /** Returns a view that retries for no longer than this. It shares this connection's sockets, so do not close it. */
    public Connection retryingAtMost(Duration limit) {
        return limit.compareTo(retryFor) < 0 ? new Connection(this, limit) : this;
    }

    /** Makes calls on the client. An error that the server answered with for good is a {@link Refusal}. */
    public <T> T call(Function<HakesClient, T> calls) {
        try {
            return calls.apply(client);
        } catch (HakesException failure) {
            throw explain(failure);
        }
    }

    /** As {@link #call}, for calls that return nothing. */
    public void run(Consumer<HakesClient> calls) {
        try {
            calls.accept(client);
        } catch (HakesException failure) {
            throw explain(failure);
        }
    }

    public URI url() {
        return base;
    }

    @Override
    public void close() {
        http.shutdownNow();
    }

    private HakesClient newClient() {
        return HakesClient.builder(router)
                .httpClient(http)
                .apiKey(key == null ? null : key.value())
                .timeout(timeout)
                .retryFor(retryFor)
                .build();
    }

    private TransferException explain(HakesException failure) {
        int status = failure.status();
        boolean foreign = failure.code().equals(HakesException.BAD_ANSWER);
        if (foreign && status / 100 == 2) {
            return new TransferException(base + " does not answer like a HAKES server");
        }
        String problem = status == 0
                ? noAnswer(failure)
                : foreign ? base + " answered with HTTP status " + status : failure.detail();
        if (failure.isRetryable()) {
            return failure.getCause() instanceof TimeoutException
                    ? new TransferException(problem)
                    : new Unavailable(
                            problem, problem + " (not over within the " + retryFor.toSeconds() + " s of --retry-for)");
        }
        // A read is always retryable after these.
        if (status == 0 || PROXY_FAILURES.contains(status)) {
            return new TransferException(problem + "; the write may yet be applied, so it was not sent again");
        }
        return new Refusal(status, failure.code(), problem + hint(status));
    }

    private String noAnswer(HakesException failure) {
        return "no answer from " + base + ": "
                + switch (failure.getCause()) {
                    case ConnectException _ -> "cannot connect; is the server running, and is --url right?";
                    case TimeoutException _ -> "request timed out";
                    case null, default -> TransferException.of(failure).problem();
                };
    }

    private String hint(int status) {
        return switch (status) {
            case 401 -> key == null ? "; set HAKES_API_KEY" : "; check " + key.variable();
            case 403 -> key == null ? "" : "; set HAKES_API_KEY to the key that has full access";
            default -> "";
        };
    }
}
