package io.hakes.gateway.embed;

import static java.util.Objects.requireNonNull;

import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.hakes.core.collection.EmbeddingModel;
import io.hakes.core.collection.Settings;
import io.hakes.core.error.ErrorCode;
import io.hakes.index.Metric;
import io.hakes.index.refine.Vectors;
import java.time.Duration;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import reactor.core.publisher.Mono;

/**
 * The registry of the embedders that are configured on this gateway. It embeds texts for a collection, and checks that
 * the embedder still has the collection's model and returns valid vectors. Thread-safe.
 */
public final class Embedders implements AutoCloseable {
    /**
     * The default for {@code resilience4j.circuitbreaker.configs.embedder}. One request makes several calls at once, so
     * a half-open breaker must let more than a few through; it decides after the first four.
     */
    private static final CircuitBreakerConfig BREAKER = CircuitBreakerConfig.custom()
            .slidingWindowSize(10)
            .minimumNumberOfCalls(4)
            .waitDurationInOpenState(Duration.ofSeconds(2))
            .permittedNumberOfCallsInHalfOpenState(512)
            .slowCallDurationThreshold(Duration.ofDays(1))
            .build();

    private final SortedMap<String, Embedder> byName = new TreeMap<>();

    public Embedders(EmbedderProperties properties, CircuitBreakerRegistry breakers, BulkheadRegistry bulkheads) {
        properties.embedders().forEach((name, endpoint) -> endpoint.check(name));
        CircuitBreakerConfig failing = breakers.getConfiguration("embedder").orElse(BREAKER);
        properties.embedders().forEach((name, endpoint) -> {
            String guard = "embedder-" + name;
            BulkheadConfig waiting = BulkheadConfig.custom()
                    .maxConcurrentCalls(endpoint.maxRequests())
                    .build();
            byName.put(
                    name,
                    new RemoteEmbedder(
                            name,
                            endpoint,
                            breakers.circuitBreaker(guard, failing),
                            bulkheads.bulkhead(guard, waiting)));
        });
        if (LocalEmbedder.isInstalled()) {
            byName.put(LocalEmbedder.NAME, new LocalEmbedder());
        }
    }

    /** Returns them in the order of their names. */
    public List<Embedder> list() {
        return List.copyOf(byName.values());
    }

    /** Emits the settings that a new collection with this embedder has if nothing else is asked for. */
    public Mono<Settings> defaultSettings(String name) {
        if (!(byName.get(name) instanceof Embedder embedder)) {
            return Mono.error(ErrorCode.INVALID_REQUEST.because(missing(name)));
        }
        return embedder.findDimension()
                .map(dimension -> Settings.defaults(dimension, Metric.COSINE)
                        .withEmbedding(new EmbeddingModel(name, embedder.model())));
    }

    /** Emits a vector for each query. {@code subject} gives the prefix of the error message for a refused text. */
    public Mono<List<float[]>> embedQueries(Settings settings, List<String> texts, IntFunction<String> subject) {
        return embed(settings, texts, Embedder.Purpose.QUERY, subject);
    }

    /** Like {@link #embedQueries}, for the documents of points. */
    public Mono<List<float[]>> embedDocuments(Settings settings, List<String> texts, IntFunction<String> subject) {
        return embed(settings, texts, Embedder.Purpose.DOCUMENT, subject);
    }

    @Override
    public void close() {
        byName.values().forEach(Embedder::close);
    }

    private Mono<List<float[]>> embed(
            Settings settings, List<String> texts, Embedder.Purpose purpose, IntFunction<String> subject) {
        return Mono.defer(() -> {
            int empty = texts.indexOf("");
            if (empty >= 0) {
                throw ErrorCode.INVALID_REQUEST.because(subject.apply(empty) + "an empty text cannot be embedded");
            }
            Embedder embedder = recordedBy(requireNonNull(settings.embedding()));
            return embedder.embed(texts, purpose, settings.dimension(), subject)
                    .doOnNext(vectors -> vectors.forEach(vector -> check(embedder, vector, settings)));
        });
    }

    /**
     * Finds a collection's embedder. A failure is a 503, because the request is valid: the operator can fix the
     * configuration, or another gateway may be able to serve it.
     */
    private Embedder recordedBy(EmbeddingModel recorded) {
        if (!(byName.get(recorded.embedder()) instanceof Embedder embedder)) {
            throw ErrorCode.UNAVAILABLE.because(missing(recorded.embedder()));
        }
        if (!embedder.model().equals(recorded.model())) {
            throw ErrorCode.UNAVAILABLE.because("embedder '" + embedder.name() + "' now has the model '"
                    + embedder.model() + "', but this collection's vectors are from '" + recorded.model()
                    + "'; set that model again, or load the texts into a new collection");
        }
        return embedder;
    }

    /** Validates an embedder's vector by the same rules as a vector that a client sends. */
    private static void check(Embedder embedder, float[] vector, Settings settings) {
        try {
            Vectors.check(vector, settings.dimension(), settings.metric());
        } catch (IllegalArgumentException e) {
            throw ErrorCode.UNAVAILABLE.because(
                    "embedder '" + embedder.name() + "' gave a malformed reply: " + e.getMessage());
        }
    }

    private String missing(String name) {
        return name.equals(LocalEmbedder.NAME)
                ? LocalEmbedder.NOT_INSTALLED
                : "this server has no embedder '" + Embedder.truncate(name, 64) + "'; it has "
                        + (byName.isEmpty() ? "none" : String.join(", ", byName.keySet()))
                        + ", and its operator sets them up under hakes.embedders";
    }
}
