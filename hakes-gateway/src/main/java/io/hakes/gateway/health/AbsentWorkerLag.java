package io.hakes.gateway.health;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeReport;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.gateway.route.CollectionRouter;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.concurrent.ConcurrentHashMap;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Computes how many writes each worker that is down has missed, since such a worker cannot report its own lag.
 *
 * <p>A replica's position is the later of two: the one in the worker's last heartbeat, which lists only the replicas
 * that were in use, and the checkpoint coverage recorded in the log. The coverage of each collection is read only once
 * while the worker is down, and each call of {@link #update} reads a limited number of them.
 *
 * <p>One thread calls {@link #update}. Any thread may call the other methods.
 */
final class AbsentWorkerLag {
    private static final int READS_AT_ONCE = 64;
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    private final CollectionRouter router;
    private final WriteLog log;
    private final ShardUsage usage;

    /** By node id. */
    private final Map<String, Absence> absences = new ConcurrentHashMap<>();

    /** The positions and lags of one worker since it went down, by collection id. */
    private static final class Absence {
        final NodeReport worker;

        /** The collections whose positions have not been read yet. Those that are being written to go to the front. */
        final SequencedSet<String> unread;

        final Map<String, Long> positions = new HashMap<>();

        /** Has only the collections on which the worker is behind. */
        final Map<String, Long> lags = new HashMap<>();

        Absence(NodeReport worker, List<String> collections) {
            this.worker = worker;
            unread = new LinkedHashSet<>(collections);
        }

        synchronized void measure(LogHead head) {
            String id = head.state().id();
            if (streamOf(head).isEmpty()) {
                forget(id);
            } else if (!(positions.get(id) instanceof Long position)) {
                unread.addFirst(id);
            } else if (head.sequence() > position) {
                lags.put(id, head.sequence() - position);
            }
        }

        synchronized void setPosition(LogHead head, long position) {
            unread.remove(head.state().id());
            positions.put(head.state().id(), position);
            measure(head);
        }

        synchronized List<String> nextUnread() {
            return unread.stream().limit(READS_AT_ONCE).toList();
        }

        synchronized void forget(String id) {
            unread.remove(id);
            positions.remove(id);
            lags.remove(id);
        }

        synchronized long lag() {
            return lags.values().stream().mapToLong(Long::longValue).max().orElse(0);
        }

        Optional<StreamId> streamOf(LogHead head) {
            return head.state().streams().stream()
                    .filter(stream -> stream.role() == worker.role() && stream.number() == worker.number())
                    .findFirst();
        }
    }

    AbsentWorkerLag(CollectionRouter router, WriteLog log, ShardUsage usage) {
        this.router = router;
        this.log = log;
        this.usage = usage;
    }

    /** Returns the writes that a worker has missed, on the collection where it has missed the most. */
    long of(NodeReport worker) {
        return absences.get(worker.id()) instanceof Absence absence ? absence.lag() : 0;
    }

    void headRead(LogHead head) {
        absences.values().forEach(absence -> absence.measure(head));
    }

    void dropped(String id) {
        absences.values().forEach(absence -> absence.forget(id));
    }

    /** Runs one round, and blocks. */
    void update(List<Member> members) {
        List<NodeReport> absent = members.stream()
                .filter(member -> !member.present() && member.node().role() != Role.GATEWAY)
                .map(Member::node)
                .toList();
        // A worker that came back and went down again between two rounds has a different report, and starts afresh.
        absences.values().removeIf(absence -> !absent.contains(absence.worker));
        absent.forEach(worker ->
                absences.computeIfAbsent(worker.id(), _ -> new Absence(worker, usage.idsOn(ReplicaSet.of(worker)))));
        Flux.fromIterable(absences.values())
                .flatMap(absence -> Flux.fromIterable(absence.nextUnread()).flatMap(id -> readPosition(absence, id)))
                .take(TIMEOUT)
                .blockLast();
    }

    /** A read that fails is retried in the next round. */
    private Mono<Long> readPosition(Absence absence, String id) {
        LogHead head = router.cachedHead(id).orElse(null);
        StreamId stream = head == null ? null : absence.streamOf(head).orElse(null);
        if (head == null || stream == null) {
            // The collection is queued again when its head is next read.
            absence.forget(id);
            return Mono.empty();
        }
        // A replica that was just being reopened has reported no position, though it has a checkpoint.
        long reported =
                absence.worker.replica(id, stream).map(ReplicaStatus::applied).orElse(0L);
        return log.checkpoints(id, stream)
                .map(recorded -> Math.max(reported, recorded.getOrDefault(absence.worker.id(), 0L)))
                .doOnNext(position -> absence.setPosition(router.cachedHead(id).orElse(head), position))
                .onErrorComplete(HakesException.class);
    }
}
