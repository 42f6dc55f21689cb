package io.hakes.core.redis;

import static java.util.Objects.requireNonNull;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.catalog.Registry;
import io.hakes.core.task.CommandBatcher;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * The {@link Registry} of a cluster, which keeps each document in a Redis hash. Concurrent reads of one document share
 * one script call.
 */
public final class RedisRegistry implements Registry {
    private static final RedisScripts.Script READ = RedisScripts.Script.named("document-read");
    private static final RedisScripts.Script REPLACE = RedisScripts.Script.named("document-replace");

    private static final RedisScripts.Script DELETE = RedisScripts.Script.named("document-delete");

    private static final Set<String> CACHED = Set.of(Catalog.DOCUMENT, Registry.KEYS);

    private final RedisScripts redis;
    private final Function<String, Mono<Versioned>> reads = CommandBatcher.sharedReads(this::fetch);

    /**
     * A cache of the large documents that are read all the time. Every read still asks Redis, which sends the content
     * only if it differs from this copy.
     */
    private final Map<String, Copy> copies = new ConcurrentHashMap<>();

    /** A document, with the token of the write that made it. */
    private record Copy(Versioned document, byte[] writer) {}

    public RedisRegistry(RedisScripts redis) {
        this.redis = redis;
    }

    @Override
    public Mono<Versioned> read(String name) {
        return reads.apply(name);
    }

    @Override
    public Mono<Boolean> replace(String name, long version, byte[] content) {
        byte[] writer = UUID.randomUUID().toString().getBytes(StandardCharsets.UTF_8);
        return redis.run(REPLACE, key(name), List.of(version, content, writer))
                .map(reply -> RedisScripts.text(reply.getFirst()).equals("ok"))
                .doOnNext(replaced -> {
                    if (replaced && CACHED.contains(name)) {
                        copies.put(name, new Copy(new Versioned(version + 1, content), writer));
                    }
                });
    }

    @Override
    public Mono<Void> delete(String name) {
        return redis.run(DELETE, key(name), List.of()).then();
    }

    private Mono<Versioned> fetch(String name) {
        Copy known = copies.get(name);
        List<Object> copy = known == null ? List.of() : List.of(known.document().version(), known.writer());
        return redis.run(READ, key(name), copy).map(reply -> {
            if (reply.isEmpty()) {
                return requireNonNull(known).document();
            }
            Versioned document = new Versioned(RedisScripts.number(reply.get(0)), reply.get(1));
            if (CACHED.contains(name)) {
                copies.put(name, new Copy(document, reply.get(2)));
            }
            return document;
        });
    }

    private static List<String> key(String name) {
        return List.of("hakes:document:" + name);
    }
}
