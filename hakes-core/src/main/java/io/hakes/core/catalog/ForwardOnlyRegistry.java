package io.hakes.core.catalog;

import io.hakes.core.error.DataLossException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import reactor.core.publisher.Mono;

/**
 * Refuses to read a document that has gone back to an earlier version. An emptied catalog would otherwise pass for a
 * new database, and applications would create their collections again, empty.
 */
public final class ForwardOnlyRegistry implements Registry {
    private final Registry stored;
    private final Map<String, Long> newest = new ConcurrentHashMap<>();

    public ForwardOnlyRegistry(Registry stored) {
        this.stored = stored;
    }

    @Override
    public Mono<Versioned> read(String name) {
        return Mono.defer(() -> {
            // Taken before the read, which may be overtaken by a later one.
            long seen = newest.getOrDefault(name, 0L);
            return stored.read(name).doOnNext(found -> {
                if (found.version() < seen) {
                    throw new DataLossException("the " + name + " has lost acknowledged changes: it was at version "
                            + seen + ", and is now at " + found.version());
                }
                newest.merge(name, found.version(), Math::max);
            });
        });
    }

    @Override
    public Mono<Boolean> replace(String name, long version, byte[] content) {
        return stored.replace(name, version, content)
                .doOnNext(won -> newest.merge(name, won ? version + 1 : version, Math::max));
    }

    @Override
    public Mono<Void> delete(String name) {
        return stored.delete(name).doOnSuccess(_ -> newest.remove(name));
    }
}
