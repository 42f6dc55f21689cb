package io.hakes.core.catalog;

import io.hakes.core.collection.StoredJson;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.task.CommandBatcher;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.retry.Retry;

/**
 * One document of the registry, as a record. Changes that arrive while one is being stored are stored together, so they
 * neither fight over the document nor each write all of it.
 *
 * @param <T> the record, stored as JSON. Readers share one instance until the document changes, so none may modify it.
 */
public final class RegistryEntry<T> {
    private static final Retry CONTENDED = Retry.backoff(50, Duration.ofMillis(2))
            .maxBackoff(Duration.ofMillis(100))
            .filter(ErrorCode.STALE::matches)
            .onRetryExhaustedThrow((_, _) -> ErrorCode.OVERLOADED.because("too many changes at once"));

    private final Registry registry;
    private final String name;
    private final Class<T> type;
    private final T blank;
    private final AtomicReference<@Nullable Parsed<T>> last;
    private final CommandBatcher<String, UnaryOperator<T>, Mono<T>> changes =
            new CommandBatcher<>((_, batch) -> store(batch), Schedulers.parallel());

    private record Parsed<T>(byte[] json, T value) {}

    public RegistryEntry(Registry registry, String name, Class<T> type, T blank) {
        this(registry, name, type, blank, new AtomicReference<>());
    }

    private RegistryEntry(
            Registry registry, String name, Class<T> type, T blank, AtomicReference<@Nullable Parsed<T>> last) {
        this.registry = registry;
        this.name = name;
        this.type = type;
        this.blank = blank;
        this.last = last;
    }

    /** Returns this document as read through another view of its registry. The two parse each version only once. */
    public RegistryEntry<T> through(Registry view) {
        return new RegistryEntry<>(view, name, type, blank, last);
    }

    public Mono<T> read() {
        return registry.read(name).map(this::parse);
    }

    /** Applies a change atomically and emits the outcome. The change may run several times, and may throw to refuse. */
    public Mono<T> update(UnaryOperator<T> change) {
        return changes.submit(name, change).flatMap(outcome -> outcome);
    }

    /** Emits, for each change, the document as it left it or the reason that it gave for refusing. */
    private Mono<List<Mono<T>>> store(List<UnaryOperator<T>> batch) {
        return registry.read(name)
                .flatMap(stored -> {
                    T current = parse(stored);
                    T next = current;
                    List<Mono<T>> outcomes = new ArrayList<>();
                    for (UnaryOperator<T> change : batch) {
                        try {
                            next = change.apply(next);
                            outcomes.add(Mono.just(next));
                        } catch (RuntimeException refusal) {
                            outcomes.add(Mono.error(refusal));
                        }
                    }
                    return next.equals(current)
                            ? Mono.just(outcomes)
                            : replace(stored, next).thenReturn(outcomes);
                })
                .retryWhen(CONTENDED);
    }

    private Mono<Void> replace(Registry.Versioned stored, T next) {
        byte[] json = StoredJson.write(next);
        return registry.replace(name, stored.version(), json).flatMap(won -> {
            // The catalog is large, and reads back exactly as it was written. A job's result may not.
            if (won && next instanceof Catalog) {
                last.set(new Parsed<>(json, next));
            }
            return won ? Mono.empty() : Mono.error(ErrorCode.STALE.because(name));
        });
    }

    private T parse(Registry.Versioned stored) {
        if (stored.version() == 0) {
            return blank;
        }
        Parsed<T> parsed = last.get();
        if (parsed == null || !Arrays.equals(parsed.json(), stored.content())) {
            parsed = new Parsed<>(stored.content(), StoredJson.read(stored.content(), type));
            last.set(parsed);
        }
        return parsed.value();
    }
}
