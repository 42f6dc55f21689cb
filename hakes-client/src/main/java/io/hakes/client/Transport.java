package io.hakes.client;

import static io.hakes.client.HakesException.BAD_ANSWER;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.SenderContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.core.JacksonException;

/** Takes a call through all its attempts, as one observation, and reads the answer. */
final class Transport {
    /** Where Micrometer keeps the current observation in a Reactor context. */
    private static final String PARENT = "micrometer.observation";

    private static final String EVENT = "data:";
    private static final Duration BEFORE_REOPENING = Duration.ofMillis(250);

    private final Router router;
    private final Http http;
    private final Retries.Limit retries;
    private final ObservationRegistry registry;

    Transport(Router router, Http http, Retries.Limit retries, ObservationRegistry registry) {
        this.router = router;
        this.http = http;
        this.retries = retries;
        this.registry = registry;
    }

    Mono<Void> send(Call call) {
        return exchange(call, BodyHandlers.ofByteArray(), body -> body).then();
    }

    <T> Mono<T> send(Call call, Class<T> answer) {
        return exchange(call, BodyHandlers.ofByteArray(), body -> read(body, answer));
    }

    /** Emits the answer once it begins. A failure after that is the stream's, and is not retried. */
    Mono<InputStream> open(Call call) {
        return exchange(call, BodyHandlers.ofInputStream(), stream -> stream);
    }

    /** Writes the answer beside the file, and renames it once it is whole and on disk. */
    Mono<Void> download(Call call, Path file) {
        return Mono.using(
                        () -> Files.createTempFile(
                                file.toAbsolutePath().getParent(), file.getFileName() + ".", ".partial"),
                        partial -> exchange(
                                        call,
                                        BodyHandlers.ofFile(
                                                partial,
                                                StandardOpenOption.WRITE,
                                                StandardOpenOption.TRUNCATE_EXISTING),
                                        whole -> whole)
                                .then(Mono.fromCallable(() -> {
                                            try (FileChannel channel =
                                                    FileChannel.open(partial, StandardOpenOption.WRITE)) {
                                                channel.force(true);
                                            }
                                            return Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
                                        })
                                        .subscribeOn(Schedulers.boundedElastic())),
                        partial -> partial.toFile().delete())
                .subscribeOn(Schedulers.boundedElastic())
                .onErrorMap(IOException.class, UncheckedIOException::new)
                .then();
    }

    /** Emits server-sent events until it is cancelled, opening the stream again if it ends, breaks or falls silent. */
    <T> Flux<T> events(Call call, Class<T> event) {
        return exchange(call, BodyHandlers.ofLines(), lines -> lines)
                .flatMapMany(lines -> Flux.fromStream(lines)
                        .onErrorComplete(UncheckedIOException.class)
                        .subscribeOn(Schedulers.boundedElastic())
                        .doFinally(signal -> lines.close())
                        .timeout(http.timeout())
                        .onErrorComplete(TimeoutException.class))
                .filter(line -> line.startsWith(EVENT))
                .map(line -> read(line.substring(EVENT.length()).getBytes(StandardCharsets.UTF_8), event))
                .repeatWhen(ends -> ends.delayElements(BEFORE_REOPENING));
    }

    private <B, T> Mono<T> exchange(Call call, BodyHandler<B> body, Function<B, T> reader) {
        return Mono.deferContextual(context -> {
            Map<String, String> traceHeaders = new HashMap<>();
            Observation observation = observation(call, traceHeaders);
            context.<Observation>getOrEmpty(PARENT).ifPresent(observation::parentObservation);
            return Mono.using(
                    observation::start,
                    started -> Mono.defer(
                                    () -> router.route(gateway -> http.attempt(gateway, call, traceHeaders, body)))
                            .retryWhen(Retries.of(call, retries))
                            .map(reader)
                            .doOnNext(answer -> started.lowCardinalityKeyValue("outcome", "success"))
                            .doOnError(error -> started.error(error)
                                    .lowCardinalityKeyValue(
                                            "outcome", error instanceof HakesException known ? known.code() : "error")),
                    Observation::stop);
        });
    }

    private Observation observation(Call call, Map<String, String> traceHeaders) {
        SenderContext<Map<String, String>> sender =
                new SenderContext<>((carrier, name, value) -> traceHeaders.put(name, value), Kind.CLIENT);
        sender.setCarrier(traceHeaders);
        sender.setRemoteServiceName("hakes");
        return Observation.createNotStarted("hakes.client.requests", () -> sender, registry)
                .contextualName("hakes " + call.operation())
                .lowCardinalityKeyValue("operation", call.operation())
                // Stands unless an answer or an error replaces it.
                .lowCardinalityKeyValue("outcome", "cancelled")
                .highCardinalityKeyValue("path", call.path());
    }

    private static <T> T read(byte[] json, Class<T> type) {
        String problem = "the answer is not one of HAKES's";
        try {
            return Optional.ofNullable(Json.read(json, type))
                    .orElseThrow(() -> new HakesException(200, BAD_ANSWER, problem, null));
        } catch (JacksonException e) {
            throw new HakesException(200, BAD_ANSWER, problem + ": " + e.getOriginalMessage(), e);
        }
    }
}
