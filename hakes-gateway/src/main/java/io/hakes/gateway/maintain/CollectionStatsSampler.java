package io.hakes.gateway.maintain;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.log.LogHead;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.recall.QuerySamples;
import io.hakes.gateway.recall.RecallMonitor;
import io.hakes.gateway.recall.UpkeepProperties;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.index.rows.RowKeys;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Collects the {@link CollectionStats} of collections for the {@link MaintenanceScheduler}. It caches each collection's
 * last figures, so that it rarely has to call the workers.
 */
final class CollectionStatsSampler {
    /** A size that changes by no more than this fraction counts as stable. */
    private static final double STABLE_CHANGE = 0.02;

    private static final int SAMPLE_SIZE = 400;

    private final CollectionReader reader;
    private final QuerySamples samples;
    private final RecallMonitor monitor;
    private final Duration settleTime;
    private final Map<String, Snapshot> snapshots = new ConcurrentHashMap<>();

    /**
     * A collection's sizes at a sequence number. It has had about {@code baseline} points since the time {@code since}.
     */
    private record Snapshot(long sequence, long points, long tombstones, long baseline, Instant since, Ages ages) {
        Snapshot with(Ages fresh) {
            return new Snapshot(sequence, points, tombstones, baseline, since, fresh);
        }
    }

    /** The sequence numbers at which a sample of the points were written, and the head and time of the sampling. */
    private record Ages(long[] writtenAt, long sequence, Instant taken) {
        static final Ages NONE = new Ages(new long[0], 0, Instant.EPOCH);
    }

    CollectionStatsSampler(
            CollectionReader reader, QuerySamples samples, RecallMonitor monitor, UpkeepProperties upkeep) {
        this.reader = reader;
        this.samples = samples;
        this.monitor = monitor;
        settleTime = upkeep.settleTime();
    }

    Mono<CollectionStats> sample(LogHead head, boolean rested) {
        CollectionState state = head.state();
        return sizes(head, snapshots.get(state.id()))
                .flatMap(snapshot -> needsAges(snapshot, head) ? ages(head).map(snapshot::with) : Mono.just(snapshot))
                .doOnNext(snapshot -> snapshots.put(state.id(), snapshot))
                .map(snapshot -> new CollectionStats(
                        state,
                        snapshot.points(),
                        snapshot.tombstones(),
                        isSettled(snapshot),
                        rested,
                        snapshot.ages().writtenAt(),
                        samples.size(state.id()),
                        monitor.forTuning(state).orElse(null)));
    }

    /** Tells whether the cached figures are complete and current, so that sampling again later would add nothing. */
    boolean isComplete(LogHead head) {
        return snapshots.get(head.state().id()) instanceof Snapshot snapshot
                && snapshot.sequence() == head.sequence()
                && !lacksAges(snapshot, head);
    }

    void forget(String collection) {
        snapshots.remove(collection);
    }

    private Mono<Snapshot> sizes(LogHead head, @Nullable Snapshot last) {
        // Only a compaction changes the sizes without a write.
        if (last != null
                && last.sequence() == head.sequence()
                && last.tombstones() <= MaintenancePolicy.MIN_TOMBSTONES) {
            return Mono.just(last);
        }
        return reader.footprint(CollectionRoute.at(head))
                .map(now -> last != null && Math.abs(now.points() - last.baseline()) <= STABLE_CHANGE * last.baseline()
                        ? new Snapshot(
                                head.sequence(),
                                now.points(),
                                now.tombstones(),
                                last.baseline(),
                                last.since(),
                                last.ages())
                        : new Snapshot(
                                head.sequence(),
                                now.points(),
                                now.tombstones(),
                                now.points(),
                                Instant.now(),
                                Ages.NONE));
    }

    private Mono<Ages> ages(LogHead head) {
        return reader.sample(CollectionRoute.at(head), SAMPLE_SIZE, head.sequence())
                .map(keys ->
                        new Ages(keys.stream().mapToLong(RowKeys::sequence).toArray(), head.sequence(), Instant.now()));
    }

    private boolean needsAges(Snapshot snapshot, LogHead head) {
        return isSettled(snapshot)
                && lacksAges(snapshot, head)
                && hasPassed(snapshot.ages().taken());
    }

    /** The ages of the points are needed only if the collection has an index. */
    private static boolean lacksAges(Snapshot snapshot, LogHead head) {
        return head.state().active().index() != null && snapshot.ages().sequence() != head.sequence();
    }

    private boolean isSettled(Snapshot snapshot) {
        return hasPassed(snapshot.since());
    }

    private boolean hasPassed(Instant start) {
        return !start.plus(settleTime).isAfter(Instant.now());
    }
}
