package io.hakes.core.catalog;

import io.hakes.core.collection.StoredJson;
import io.hakes.core.error.ErrorCode;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/**
 * One document of the registry, as a record.
 *
 * @param <T> the record, stored as JSON. Readers share one instance until the document changes, so none may modify it.
 */
public final class Document<T> {
    private static final Retry CONTENDED = Retry.backoff(50, Duration.ofMillis(2))
            .maxBackoff(Duration.ofMillis(100))
            .filter(ErrorCode.STALE::matches)
            .onRetryExhaustedThrow((_, _) -> ErrorCode.OVERLOADED.because("too many changes at once"));

    private final Registry registry;
    private final String name;
    private final Class<T> type;
    private final T blank;
    private volatile @Nullable Parsed<T> last;

    private record Parsed<T>(byte[] json, T value) {}

    public Document(Registry registry, String name, Class<T> type, T blank) {
        this.registry = registry;
        this.name = name;
        this.type = type;
        this.blank = blank;
    }

    public Mono<T> read() {
        return registry.read(name).map(this::parse);
    }

    /** Applies a change atomically and emits the outcome. The change may run several times, and may throw to refuse. */
    public Mono<T> update(UnaryOperator<T> change) {
        return registry.read(name)
                .flatMap(stored -> {
                    T current = parse(stored);
                    T next = change.apply(current);
                    return next.equals(current)
                            ? Mono.just(current)
                            : registry.replace(name, stored.version(), StoredJson.write(next))
                                    .flatMap(won -> won ? Mono.just(next) : Mono.error(ErrorCode.STALE.because(name)));
                })
                .retryWhen(CONTENDED);
    }

    private T parse(Registry.Versioned stored) {
        if (stored.version() == 0) {
            return blank;
        }
        Parsed<T> parsed = last;
        if (parsed == null || !Arrays.equals(parsed.json(), stored.content())) {
            parsed = new Parsed<>(stored.content(), StoredJson.read(stored.content(), type));
            last = parsed;
        }
        return parsed.value();
    }
}
