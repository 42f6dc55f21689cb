package io.hakes.gateway.api;

import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.http.AuditLog;
import io.hakes.core.stage.StageTransport;
import io.hakes.gateway.admission.ContentEncoding;
import io.hakes.gateway.backup.Backup;
import io.hakes.gateway.backup.PendingRestores;
import io.hakes.gateway.backup.Restorer;
import io.hakes.gateway.json.UserText;
import io.hakes.gateway.route.CollectionRouter;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The REST routes for backup and restore. Both stream any length of data with backpressure, and each transfer runs on a
 * thread of its own.
 */
@RestController
@RequestMapping("/v1/collections/{name}")
final class BackupController {
    private static final Logger LOG = LoggerFactory.getLogger(BackupController.class);

    /** The limit on concurrent transfers. Each holds a few sections in memory, outside the admission budgets. */
    private static final int AT_ONCE = 4;

    /** A stalled client must not keep its permit. This is longer than a backup or a restore waits for a worker. */
    private static final Duration LONGEST_STALL = Duration.ofMinutes(2);

    private static final int CHUNK_BYTES = 64 << 10;
    private static final int CHUNKS_AHEAD = 64;
    private static final Set<String> SHARDING = Set.of("policy", "refineShards", "filterGroups");

    private final Executor threads =
            work -> Thread.ofPlatform().name("hakes-backup").daemon().start(work);
    private final Semaphore permits = new Semaphore(AT_ONCE);
    private final CollectionRouter router;
    private final StageTransport transport;
    private final Restorer restorer;
    private final PendingRestores pendingRestores;
    private final CollectionController collections;

    BackupController(
            CollectionRouter router,
            StageTransport transport,
            Restorer restorer,
            PendingRestores pendingRestores,
            CollectionController collections) {
        this.router = router;
        this.transport = transport;
        this.restorer = restorer;
        this.pendingRestores = pendingRestores;
        this.collections = collections;
    }

    /** A failure after the first byte breaks the connection, so no client can mistake a part for a whole backup. */
    @GetMapping("/backup")
    Mono<Void> backup(@PathVariable String name, ServerHttpResponse response) {
        return withPermit(() -> router.withHead(name, head -> Backup.at(head, transport))
                .flatMap(backup -> {
                    response.getHeaders().setContentType(MediaType.APPLICATION_OCTET_STREAM);
                    return response.writeWith(Flux.from(DataBufferUtils.outputStreamPublisher(
                                    out -> write(backup, out), response.bufferFactory(), threads, CHUNK_BYTES))
                            .timeout(LONGEST_STALL)
                            .doOnError(e ->
                                    LOG.warn("The backup of '{}' broke off: {}", name, HakesException.describe(e))));
                }));
    }

    @PostMapping("/restore")
    @ResponseStatus(HttpStatus.CREATED)
    Mono<CollectionView> restore(@PathVariable String name, ServerHttpRequest request) {
        RequestChecks.name(name);
        ShardingRequest sharding = sharding(request.getQueryParams().toSingleValueMap());
        ContentEncoding encoding = ContentEncoding.of(request.getHeaders().getOrEmpty(HttpHeaders.CONTENT_ENCODING));
        Flux<DataBuffer> body = request.getBody()
                .takeUntilOther(pendingRestores.interruption())
                .timeout(
                        LONGEST_STALL,
                        Flux.error(() -> RequestChecks.invalid(
                                "no part of the backup came for " + LONGEST_STALL.toSeconds() + " seconds")));
        Runnable work = () -> {
            try (InputStream packed = DataBufferUtils.subscriberInputStream(body, CHUNKS_AHEAD);
                    InputStream in = encoding.unpack(packed)) {
                restorer.restore(name, sharding::withDefaults, in);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
        // The thread is never interrupted: a client that disconnects ends the body, and the thread then cleans up. Its
        // failure is passed as a value, because Reactor logs an error that arrives after a cancellation.
        return withPermit(() -> Mono.fromFuture(
                                CompletableFuture.runAsync(work, threads).handle((_, e) -> Mono.justOrEmpty(e)), true)
                        .flatMap(failure -> failure.flatMap(Mono::error)))
                .transform(restore -> AuditLog.change(restore, "restored collection '" + name + "'"))
                .then(collections.getCollection(name));
    }

    private Mono<Void> withPermit(Supplier<Mono<Void>> transfer) {
        return Mono.defer(() -> permits.tryAcquire()
                ? Mono.defer(transfer).doFinally(_ -> permits.release())
                : Mono.error(ErrorCode.OVERLOADED.because(AT_ONCE + " backups and restores are under way already")));
    }

    private static void write(Backup backup, OutputStream out) {
        // The publisher would pass on each write as one buffer, however large.
        OutputStream chunks = new FilterOutputStream(out) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                for (int at = 0; at < length; at += CHUNK_BYTES) {
                    out.write(bytes, offset + at, Math.min(CHUNK_BYTES, length - at));
                }
            }
        };
        try {
            backup.writeTo(chunks);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static ShardingRequest sharding(Map<String, String> query) {
        query.keySet().stream()
                .filter(key -> !SHARDING.contains(key))
                .findFirst()
                .ifPresent(key -> {
                    throw RequestChecks.invalid("'" + UserText.shorten(key)
                            + "' is not a parameter; they are policy, refineShards and filterGroups");
                });
        ShardPolicy policy = switch (query.get("policy")) {
            case null -> null;
            case "id" -> ShardPolicy.ID;
            case "ivf" -> ShardPolicy.IVF;
            default -> throw RequestChecks.invalid("policy must be id or ivf");
        };
        return new ShardingRequest(policy, number(query, "refineShards"), number(query, "filterGroups"));
    }

    private static @Nullable Long number(Map<String, String> query, String key) {
        String text = query.get(key);
        if (text != null && !text.matches("-?[0-9]{1,18}")) {
            throw RequestChecks.invalid(key + " must be a whole number, not '" + UserText.shorten(text) + "'");
        }
        return text == null ? null : Long.valueOf(text);
    }
}
