package io.hakes.core.catalog;

import io.hakes.core.error.DataLossException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import reactor.core.publisher.Mono;

/**
 * A {@link Registry} wrapper that detects when a document has gone back to an earlier version, as after Redis has lost
 * data, and fails every later read of it. An emptied catalog would otherwise look like a new database, and applications
 * would create their collections again, empty.
 */
public final class RollbackDetectingRegistry implements Registry {
    private final Registry stored;
    private final Map<String, Versioned> newest = new ConcurrentHashMap<>();
    /**
     * The rollbacks that were detected, by document. They are never cleared: another node may bring the version number
     * back up, but not the lost changes.
     */
    private final Map<String, String> losses = new ConcurrentHashMap<>();

    public RollbackDetectingRegistry(Registry stored) {
        this.stored = stored;
    }

    @Override
    public Mono<Versioned> read(String name) {
        return Mono.defer(() -> {
            // Taken before the read starts, because a later read may finish first and record a newer version.
            Versioned seen = newest.getOrDefault(name, Versioned.ABSENT);
            return stored.read(name).doOnNext(found -> {
                if (found.version() < seen.version()) {
                    losses.putIfAbsent(
                            name, "it was at version " + seen.version() + ", and went to " + found.version());
                } else if (found.version() == seen.version() && !Arrays.equals(found.content(), seen.content())) {
                    losses.putIfAbsent(name, "its version " + seen.version() + " has been replaced by another");
                }
                if (losses.get(name) instanceof String loss) {
                    throw new DataLossException("the " + name + " has lost acknowledged changes: " + loss);
                }
                newest.merge(name, found, RollbackDetectingRegistry::later);
            });
        });
    }

    @Override
    public Mono<Boolean> replace(String name, long version, byte[] content) {
        return stored.replace(name, version, content).doOnNext(won -> {
            if (won) {
                newest.merge(name, new Versioned(version + 1, content), RollbackDetectingRegistry::later);
            }
        });
    }

    @Override
    public Mono<Void> delete(String name) {
        return stored.delete(name).doOnSuccess(_ -> newest.remove(name));
    }

    /**
     * On a tie, keeps the one just read. The next read may return the same array, which then compares equal at once.
     */
    private static Versioned later(Versioned kept, Versioned found) {
        return found.version() >= kept.version() ? found : kept;
    }
}
