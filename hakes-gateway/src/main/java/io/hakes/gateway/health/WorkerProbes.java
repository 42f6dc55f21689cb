package io.hakes.gateway.health;

import io.hakes.core.collection.Role;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeReport;
import io.hakes.core.wire.StageClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;

/**
 * Checks periodically that this gateway can connect to each worker. A lease shows only that a worker reaches Redis: its
 * address may be wrong, a firewall may block it, or it may refuse this gateway's key. Thread-safe, and never blocks.
 */
final class WorkerProbes {
    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    private static final Duration PAUSE_AFTER_SUCCESS = Duration.ofSeconds(10);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(1);

    private final StageClient client;
    private final Map<Key, Probe> probes = new ConcurrentHashMap<>();

    /** Includes the incarnation, so that a restarted worker does not inherit the failures of the previous process. */
    private record Key(String address, long incarnation) {
        static Key of(NodeReport worker) {
            return new Key(worker.address(), worker.incarnation());
        }
    }

    private static final class Probe {
        final Disposable.Swap repeating = Disposables.swap();
        volatile @Nullable String failure;
    }

    WorkerProbes(StageClient client) {
        this.client = client;
    }

    /** Starts probing the workers that have joined, and stops for those that have left. */
    synchronized void update(List<Member> members) {
        Set<Key> present = members.stream()
                .filter(member -> member.present() && member.node().role() != Role.GATEWAY)
                .map(member -> Key.of(member.node()))
                .collect(Collectors.toSet());
        probes.forEach((key, probe) -> {
            if (!present.contains(key)) {
                probe.repeating.dispose();
            }
        });
        probes.keySet().retainAll(present);
        present.forEach(key -> probes.computeIfAbsent(key, this::start));
    }

    /** Returns why the last attempt to connect to a worker failed, if it did. */
    Optional<String> failure(NodeReport worker) {
        return Optional.ofNullable(probes.get(Key.of(worker))).map(probe -> probe.failure);
    }

    private Probe start(Key key) {
        Probe probe = new Probe();
        Mono<Duration> attempt = Mono.defer(() -> client.probe(key.address()))
                .timeout(TIMEOUT, Mono.error(() -> new TimeoutException("it does not answer")))
                .retry(1)
                .then(Mono.fromSupplier(() -> {
                    probe.failure = null;
                    return PAUSE_AFTER_SUCCESS;
                }))
                .onErrorResume(error -> {
                    probe.failure = "this gateway cannot connect to it: " + HakesException.describe(error);
                    return Mono.just(PAUSE_AFTER_FAILURE);
                });
        probe.repeating.update(attempt.flatMap(Mono::delay).repeat().subscribe());
        return probe;
    }
}
