package io.hakes.gateway.embed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.gateway.embed.CallFailure.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * An embedder that calls an OpenAI-compatible endpoint. It splits a request's texts into batches, and identifies the
 * text that caused a refusal. A failing endpoint cannot hold up the gateway: a bulkhead bounds the requests that wait
 * for it, and a circuit breaker fails them at once while it is down.
 */
final class RemoteEmbedder implements Embedder {
    private static final Logger LOG = LoggerFactory.getLogger(RemoteEmbedder.class);

    /** A text that every model takes. */
    private static final List<String> PROBE = List.of("hello");

    private final String name;
    private final EmbedderProperties.Endpoint endpoint;
    private final EndpointClient client;
    private final CircuitBreaker breaker;
    private final Bulkhead bulkhead;
    private volatile @Nullable Integer lastDimension;

    /** Consecutive texts of a request, the first of which has the index {@code start}. */
    private record Batch(int start, List<String> texts) {
        List<Batch> halves() {
            int half = texts.size() / 2;
            return List.of(
                    new Batch(start, texts.subList(0, half)),
                    new Batch(start + half, texts.subList(half, texts.size())));
        }
    }

    RemoteEmbedder(String name, EmbedderProperties.Endpoint endpoint, CircuitBreaker breaker, Bulkhead bulkhead) {
        this.name = name;
        this.endpoint = endpoint;
        this.breaker = breaker;
        this.bulkhead = bulkhead;
        client = new EndpointClient(endpoint);
        breaker.getEventPublisher()
                .onStateTransition(event -> LOG.info(
                        "The circuit breaker of embedder '{}' is {}",
                        name,
                        event.getStateTransition().getToState()));
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String model() {
        return requireNonNull(endpoint.model());
    }

    @Override
    public @Nullable Integer dimension() {
        return endpoint.dimension() != null ? endpoint.dimension() : lastDimension;
    }

    /**
     * Unless the dimension is configured, asks the endpoint each time, so that one wrong response does not affect every
     * later collection.
     */
    @Override
    public Mono<Integer> findDimension() {
        return endpoint.dimension() instanceof Integer given
                ? Mono.just(given)
                : admit(call(PROBE, null).map(vectors -> vectors.getFirst().length));
    }

    @Override
    public Mono<List<float[]>> embed(List<String> texts, Purpose purpose, int dimension, IntFunction<String> subject) {
        return admit(Mono.fromSupplier(() -> batches(texts, purpose))
                .subscribeOn(Schedulers.boundedElastic())
                .flatMapIterable(batches -> batches)
                .flatMapSequential(batch -> embed(batch, dimension, subject), endpoint.concurrency())
                .collectList());
    }

    @Override
    public void close() {
        client.close();
    }

    /** A text that exceeds the size limit of a batch gets a batch of its own. */
    private List<Batch> batches(List<String> texts, Purpose purpose) {
        String prefix =
                requireNonNullElse(purpose == Purpose.QUERY ? endpoint.queryPrefix() : endpoint.documentPrefix(), "");
        int characters = requireNonNullElse(endpoint.maxCharacters(), Integer.MAX_VALUE);
        List<Batch> batches = new ArrayList<>();
        long bytes = 0;
        for (int i = 0; i < texts.size(); i++) {
            String input = prefix + Embedder.truncate(texts.get(i), characters);
            int size = input.getBytes(UTF_8).length;
            if (batches.isEmpty()
                    || batches.getLast().texts().size() == endpoint.batchSize()
                    || bytes + size > endpoint.batchBytes().toBytes()) {
                batches.add(new Batch(i, new ArrayList<>()));
                bytes = 0;
            }
            batches.getLast().texts().add(input);
            bytes += size;
        }
        return batches;
    }

    /**
     * A refusal does not say which text caused it, and the cause may be the size of the batch. So a refused batch is
     * halved until it is accepted or one text is left. That text is reported as invalid only if the endpoint accepts a
     * harmless one, since some endpoints answer a wrong model or key with the same status.
     */
    private Flux<float[]> embed(Batch batch, int dimension, IntFunction<String> subject) {
        return call(batch.texts(), dimension)
                .flatMapIterable(vectors -> vectors)
                .onErrorResume(error -> CallFailure.is(Kind.REFUSED, error), refusal -> {
                    if (batch.texts().size() > 1) {
                        return Flux.fromIterable(batch.halves()).concatMap(half -> embed(half, dimension, subject));
                    }
                    return call(PROBE, dimension)
                            .onErrorMap(CallFailure.class, this::unavailable)
                            .then(Mono.error(() -> ErrorCode.INVALID_REQUEST.because(subject.apply(batch.start())
                                    + "embedder '" + name + "' refused the text; it " + refusal.getMessage())));
                });
    }

    /** For the breaker, a call with its retries counts once, and a refused input counts as a success. */
    private Mono<List<float[]>> call(List<String> texts, @Nullable Integer dimension) {
        return Mono.defer(() -> {
            if (!breaker.tryAcquirePermission()) {
                return Mono.error(
                        new CallFailure(Kind.FINAL, "has been failing, and its circuit breaker is open for now"));
            }
            long start = System.nanoTime();
            return client.call(texts, dimension)
                    .doOnNext(vectors -> {
                        lastDimension = vectors.getFirst().length;
                        breaker.onSuccess(System.nanoTime() - start, TimeUnit.NANOSECONDS);
                    })
                    .doOnError(error -> {
                        if (CallFailure.is(Kind.REFUSED, error)) {
                            breaker.onSuccess(System.nanoTime() - start, TimeUnit.NANOSECONDS);
                        } else {
                            breaker.onError(System.nanoTime() - start, TimeUnit.NANOSECONDS, error);
                        }
                    })
                    .doOnCancel(breaker::releasePermission);
        });
    }

    private <T> Mono<T> admit(Mono<T> request) {
        return Mono.using(this::enter, _ -> request, Bulkhead::onComplete)
                .onErrorMap(CallFailure.class, this::unavailable);
    }

    private Bulkhead enter() {
        if (!bulkhead.tryAcquirePermission()) {
            throw ErrorCode.OVERLOADED.because(
                    endpoint.maxRequests() + " requests are waiting for embedder '" + name + "' already");
        }
        return bulkhead;
    }

    private HakesException unavailable(CallFailure failure) {
        return ErrorCode.UNAVAILABLE.because("embedder '" + name + "' " + failure.getMessage());
    }
}
