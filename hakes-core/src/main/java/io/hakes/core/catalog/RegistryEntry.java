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
 * Typed access to one JSON document of the {@link Registry}. Updates that arrive while another is being stored are
 * applied together in one write, so they rarely conflict and do not each rewrite the whole document. A write that
 * conflicts is retried. Safe on any thread.
 *
 * @param <T> the record, stored as JSON. Readers share one instance until the document changes, so none may modify it.
 */
public final class RegistryEntry<T> {
    private static final Retry RETRY_ON_CONFLICT = Retry.backoff(50, Duration.ofMillis(2))
            .maxBackoff(Duration.ofMillis(100))
            .filter(ErrorCode.STALE::matches)
            .onRetryExhaustedThrow((_, _) -> ErrorCode.OVERLOADED.because("too many changes at once"));

    private final Registry registry;
    private final String name;
    private final Class<T> type;
    private final T defaultValue;
    private final AtomicReference<@Nullable Parsed<T>> last;
    private final CommandBatcher<String, UnaryOperator<T>, Mono<T>> changes =
            new CommandBatcher<>((_, batch) -> store(batch), Schedulers.parallel());

    private record Parsed<T>(byte[] json, T value) {}

    public RegistryEntry(Registry registry, String name, Class<T> type, T defaultValue) {
        this(registry, name, type, defaultValue, new AtomicReference<>());
    }

    private RegistryEntry(
            Registry registry, String name, Class<T> type, T defaultValue, AtomicReference<@Nullable Parsed<T>> last) {
        this.registry = registry;
        this.name = name;
        this.type = type;
        this.defaultValue = defaultValue;
        this.last = last;
    }

    /**
     * Returns an entry that reads the same document through a wrapper of the registry. The two share the parsed value.
     */
    public RegistryEntry<T> through(Registry view) {
        return new RegistryEntry<>(view, name, type, defaultValue, last);
    }

    public Mono<T> read() {
        return registry.read(name).map(this::parse);
    }

    /**
     * Applies a change atomically and emits the new value. The change may run several times, and may throw to refuse.
     */
    public Mono<T> update(UnaryOperator<T> change) {
        return changes.submit(name, change).flatMap(outcome -> outcome);
    }

    /**
     * Applies a batch of changes in one write. Emits, for each, the value after that change or the exception it threw.
     */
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
                .retryWhen(RETRY_ON_CONFLICT);
    }

    private Mono<Void> replace(Registry.Versioned stored, T next) {
        byte[] json = StoredJson.write(next);
        return registry.replace(name, stored.version(), json).flatMap(replaced -> {
            // Cache the catalog, which is large and parses back to an equal value. A job's result may not.
            if (replaced && next instanceof Catalog) {
                last.set(new Parsed<>(json, next));
            }
            return replaced ? Mono.empty() : Mono.error(ErrorCode.STALE.because(name));
        });
    }

    private T parse(Registry.Versioned stored) {
        if (stored.version() == 0) {
            return defaultValue;
        }
        Parsed<T> parsed = last.get();
        if (parsed == null || !Arrays.equals(parsed.json(), stored.content())) {
            parsed = new Parsed<>(stored.content(), StoredJson.read(stored.content(), type));
            last.set(parsed);
        }
        return parsed.value();
    }
}
