package io.hakes.gateway.access;

import io.hakes.core.catalog.Registry;
import io.hakes.core.catalog.RegistryEntry;
import io.hakes.core.catalog.RollbackDetectingRegistry;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.http.Caller;
import io.hakes.core.http.EnvironmentKeys;
import io.hakes.core.http.Grant;
import io.hakes.core.http.KeyAuthority;
import io.hakes.core.http.RateLimit;
import io.hakes.core.worker.ClusterServices;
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
 * The keys that were made through the API. They are one document of the registry, of which each gateway keeps a copy.
 * A key that the copy lacks is looked for at once, and a revocation arrives with the next {@link #refresh}.
 */
public final class IssuedKeys {

    private static final int MOST_KEYS = 100_000;
    private static final int SECRET_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final RegistryEntry<Stored> entry;
    private final AtomicLong reads = new AtomicLong();
    private volatile Copy copy = new Copy(0, null, Map.of());

    /** The stored document; oldest first. */
    record Stored(List<IssuedKey> keys) {}

    /** A new key, with the secret that is never shown again. */
    public record Issue(IssuedKey key, String secret) {}

    /**
     * The callers by the hashes of their secrets. Reads are numbered as they begin, so a slow one undoes no later one.
     */
    private record Copy(long read, @Nullable Stored source, Map<String, Caller> callers) {}

    /** A registry that has lost changes may have lost a revocation, so it is not believed. */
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

    /** Emits the key, once this gateway refuses it. */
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

    /** Emits the keys as they are now, and so refreshes the copy. */
    public Mono<List<IssuedKey>> list() {
        return Mono.defer(() -> {
            long read = reads.incrementAndGet();
            return entry.read()
                    .doOnNext(stored -> adopt(read, stored))
                    .doOnError(DataLossException.class, _ -> adopt(read, new Stored(List.of())))
                    .map(Stored::keys);
        });
    }

    /** Blocks. While the registry is out of reach, the copy stays as it is. */
    public void refresh() {
        // A gateway that has no key has none to revoke, and finds a new one when it is first shown.
        if (!copy.callers().isEmpty()) {
            list().block();
        }
    }

    Mono<Caller> identify(String hash) {
        Caller known = copy.callers().get(hash);
        return known != null
                ? Mono.just(known)
                : list().then(Mono.fromSupplier(() -> copy.callers().get(hash)));
    }

    /** A key keeps its caller, and with that its count of requests. */
    @SuppressWarnings("ReferenceEquality") // An unchanged document is the same instance, and comparing costs too much.
    private synchronized void adopt(long read, Stored stored) {
        if (read < copy.read()) {
            return;
        }
        Map<String, Caller> callers = copy.callers();
        if (stored != copy.source()) {
            callers = new HashMap<>();
            for (IssuedKey key : stored.keys()) {
                Caller known = copy.callers().get(key.hash());
                boolean same = known != null
                        && known.name().equals(key.name())
                        && known.grant().equals(key.grant());
                callers.put(key.hash(), same ? known : newCaller(key));
            }
        }
        copy = new Copy(read, stored, callers);
    }

    private static Caller newCaller(IssuedKey key) {
        return new Caller(
                key.name(),
                key.grant(),
                key.grant().requestsPerSecond() instanceof Integer rate ? new RateLimit(rate) : null,
                false);
    }
}
