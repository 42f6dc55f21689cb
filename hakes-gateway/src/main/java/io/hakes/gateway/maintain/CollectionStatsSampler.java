package io.hakes.gateway.maintain;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.log.LogHead;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.recall.QuerySamples;
import io.hakes.gateway.recall.RecallMonitor;
import io.hakes.gateway.recall.UpkeepProperties;
import io.hakes.gateway.route.Route;
import io.hakes.index.rows.RowKeys;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Collects the {@link CollectionStats} of collections for the {@link MaintenanceScheduler}. It caches the last snapshot
 * of each collection, so that it rarely has to call the workers.
 */
final class CollectionStatsSampler {
    /** A size that changes by no more than this fraction counts as stable. */
    private static final double STILL = 0.02;

    private static final int SAMPLE = 400;

    private final CollectionReader reader;
    private final QuerySamples samples;
    private final RecallMonitor monitor;
    private final Duration settleTime;
    private final Map<String, Look> looks = new ConcurrentHashMap<>();

    /**
     * A collection's sizes at a sequence number. It has had about {@code baseline} points since the time {@code since}.
     */
    private record Look(long sequence, long points, long tombstones, long anchor, Instant since, Ages ages) {
        Look with(Ages fresh) {
            return new Look(sequence, points, tombstones, anchor, since, fresh);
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

    Mono<CollectionStats> examine(LogHead head, boolean rested) {
        CollectionState state = head.state();
        return sizes(head, looks.get(state.id()))
                .flatMap(look -> needsAges(look, head) ? ages(head).map(look::with) : Mono.just(look))
                .doOnNext(look -> looks.put(state.id(), look))
                .map(look -> new CollectionStats(
                        state,
                        look.points(),
                        look.tombstones(),
                        isSettled(look),
                        rested,
                        look.ages().writtenAt(),
                        samples.size(state.id()),
                        monitor.forTuning(state).orElse(null)));
    }

    /** Tells whether the cached snapshot is complete and current, so that sampling again later would add nothing. */
    boolean isComplete(LogHead head) {
        return looks.get(head.state().id()) instanceof Look look
                && look.sequence() == head.sequence()
                && !lacksAges(look, head);
    }

    void forget(String collection) {
        looks.remove(collection);
    }

    private Mono<Look> sizes(LogHead head, @Nullable Look last) {
        // Only a compaction changes the sizes without a write.
        if (last != null
                && last.sequence() == head.sequence()
                && last.tombstones() <= MaintenancePolicy.FEWEST_TOMBSTONES) {
            return Mono.just(last);
        }
        return reader.footprint(Route.at(head))
                .map(now -> last != null && Math.abs(now.points() - last.anchor()) <= STILL * last.anchor()
                        ? new Look(
                                head.sequence(),
                                now.points(),
                                now.tombstones(),
                                last.anchor(),
                                last.since(),
                                last.ages())
                        : new Look(
                                head.sequence(),
                                now.points(),
                                now.tombstones(),
                                now.points(),
                                Instant.now(),
                                Ages.NONE));
    }

    private Mono<Ages> ages(LogHead head) {
        return reader.sample(Route.at(head), SAMPLE, head.sequence())
                .map(keys ->
                        new Ages(keys.stream().mapToLong(RowKeys::sequence).toArray(), head.sequence(), Instant.now()));
    }

    private boolean needsAges(Look look, LogHead head) {
        return isSettled(look) && lacksAges(look, head) && hasPassed(look.ages().taken());
    }

    /** The ages of the points are needed only if the collection has an index. */
    private static boolean lacksAges(Look look, LogHead head) {
        return head.state().active().index() != null && look.ages().sequence() != head.sequence();
    }

    private boolean isSettled(Look look) {
        return hasPassed(look.since());
    }

    private boolean hasPassed(Instant start) {
        return !start.plus(settleTime).isAfter(Instant.now());
    }
}
