package io.hakes.gateway.access;

import io.hakes.core.catalog.Registry;
import io.hakes.core.catalog.RegistryEntry;
import io.hakes.core.catalog.RollbackDetectingRegistry;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.http.Caller;
import io.hakes.core.http.EnvironmentKeys;
import io.hakes.core.http.Grant;
import io.hakes.core.http.KeyAuthority;
import io.hakes.core.http.RateLimit;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Creates, revokes and looks up the API keys that are managed through the API. Thread-safe.
 *
 * <p>All keys are in one registry entry, which each gateway caches. A key that is not in the cache is looked up in the
 * registry at once. A revocation on another gateway takes effect here with the next {@link #refresh}.
 */
public final class IssuedKeys {

    private static final int MOST_KEYS = 100_000;
    private static final int SECRET_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final RegistryEntry<Stored> entry;
    private final AtomicLong reads = new AtomicLong();
    private volatile KeyCache cache = new KeyCache(0, null, Map.of());

    /** The JSON value in the registry. The keys are oldest first. */
    record Stored(List<IssuedKey> keys) {}

    /** A new key, with the secret that is never shown again. */
    public record Issue(IssuedKey key, String secret) {}

    /**
     * The cached callers, by the hashes of their secrets. Reads of the registry are numbered as they begin, so that a
     * slow read cannot overwrite the result of a later one.
     */
    private record KeyCache(long read, @Nullable Stored source, Map<String, Caller> callers) {}

    /** A registry that has been rolled back may have lost a revocation, so its keys are not trusted. */
    public IssuedKeys(ClusterServices services) {
        entry = new RegistryEntry<>(
                new RollbackDetectingRegistry(services.registry()), Registry.KEYS, Stored.class, new Stored(List.of()));
    }

    public Mono<Issue> create(String name, Grant grant) {
        byte[] random = new byte[SECRET_BYTES];
        RANDOM.nextBytes(random);
        String secret =
                KeyAuthority.PREFIX + Base64.getUrlEncoder().withoutPadding().encodeToString(random);
        IssuedKey key =
                new IssuedKey(UUID.randomUUID().toString(), name, EnvironmentKeys.hash(secret), grant, Instant.now());
        return addAbsent(List.of(key)).thenReturn(new Issue(key, secret));
    }

    /** Adds those of the keys whose id and hash are both new, and emits them. */
    public Mono<List<IssuedKey>> addAbsent(List<IssuedKey> keys) {
        AtomicReference<List<IssuedKey>> added = new AtomicReference<>(List.of());
        return entry.update(stored -> {
                    Set<String> taken = new HashSet<>();
                    stored.keys().forEach(key -> Collections.addAll(taken, key.id(), key.hash()));
                    List<IssuedKey> absent = keys.stream()
                            .filter(key -> taken.add(key.id()) && taken.add(key.hash()))
                            .toList();
                    if (stored.keys().size() + absent.size() > MOST_KEYS) {
                        throw ErrorCode.LIMIT_EXCEEDED.because(
                                "a server has at most " + MOST_KEYS + " keys; revoke some, or use tokens");
                    }
                    added.set(absent);
                    return new Stored(Stream.concat(stored.keys().stream(), absent.stream())
                            .toList());
                })
                .then(Mono.fromSupplier(added::get));
    }

    /** Revokes a key, and emits it once this gateway no longer accepts it. */
    public Mono<IssuedKey> revoke(String id) {
        return list().flatMap(keys -> {
            IssuedKey revoked = keys.stream()
                    .filter(key -> key.id().equals(id))
                    .findFirst()
                    .orElseThrow(() -> ErrorCode.KEY_NOT_FOUND.because("there is no key with this id"));
            return entry.update(stored -> new Stored(stored.keys().stream()
                            .filter(key -> !key.id().equals(id))
                            .toList()))
                    .then(list())
                    .thenReturn(revoked);
        });
    }

    /** Reads the keys from the registry, and refreshes the cache. */
    public Mono<List<IssuedKey>> list() {
        return Mono.defer(() -> {
            long read = reads.incrementAndGet();
            return entry.read()
                    .doOnNext(stored -> updateCache(read, stored))
                    .doOnError(DataLossException.class, _ -> updateCache(read, new Stored(List.of())))
                    .map(Stored::keys);
        });
    }

    /** Refreshes the cache, and blocks. While the registry is unreachable, the cache stays as it is. */
    public void refresh() {
        // An empty cache has nothing to revoke, and a new key is looked up when it is first used.
        if (!cache.callers().isEmpty()) {
            list().block();
        }
    }

    Mono<Caller> identify(String hash) {
        Caller known = cache.callers().get(hash);
        return known != null
                ? Mono.just(known)
                : list().then(Mono.fromSupplier(() -> cache.callers().get(hash)));
    }

    /** Replaces the cache. An unchanged key keeps its {@link Caller}, and so the state of its rate limit. */
    @SuppressWarnings("ReferenceEquality") // An unchanged document is the same instance, and comparing costs too much.
    private synchronized void updateCache(long read, Stored stored) {
        if (read < cache.read()) {
            return;
        }
        Map<String, Caller> callers = cache.callers();
        if (stored != cache.source()) {
            callers = new HashMap<>();
            for (IssuedKey key : stored.keys()) {
                Caller known = cache.callers().get(key.hash());
                boolean same = known != null
                        && known.name().equals(key.name())
                        && known.grant().equals(key.grant());
                callers.put(key.hash(), same ? known : newCaller(key));
            }
        }
        cache = new KeyCache(read, stored, callers);
    }

    private static Caller newCaller(IssuedKey key) {
        return new Caller(
                key.name(),
                key.grant(),
                key.grant().requestsPerSecond() instanceof Integer rate ? new RateLimit(rate) : null,
                false);
    }
}
