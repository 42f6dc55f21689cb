package io.hakes.gateway.health;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.log.LogHead;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.HeadRefresher;
import io.hakes.gateway.route.ReadOptions;
import io.hakes.gateway.route.Route;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * Runs users' searches and writes through the {@link CollectionRouter}, and keeps running totals of those that succeed:
 * for this gateway, and for each collection that it has served. Safe on any thread, and takes no lock.
 */
public final class TrafficRecorder {
    private final CollectionRouter router;
    private final Counters all = new Counters();
    private final Map<String, Counters> byCollection = new ConcurrentHashMap<>();

    /**
     * What has been served since the start.
     *
     * @param searches each search of a batch counts, and takes as long as the batch
     * @param writes requests to upsert, update or delete
     * @param searchSeconds the time that those searches took together
     * @param writeSeconds likewise
     */
    public record Totals(long searches, long writes, double searchSeconds, double writeSeconds) {}

    private static final class Counter {
        final LongAdder count = new LongAdder();
        final LongAdder micros = new LongAdder();

        void add(int operations, long nanos) {
            count.add(operations);
            micros.add(operations * Math.ceilDiv(nanos, 1000));
        }
    }

    private record Counters(Counter searches, Counter writes) {
        Counters() {
            this(new Counter(), new Counter());
        }

        Totals totals() {
            return new Totals(
                    searches.count.sum(), writes.count.sum(), searches.micros.sum() / 1e6, writes.micros.sum() / 1e6);
        }
    }

    TrafficRecorder(CollectionRouter router, HeadRefresher refresher) {
        this.router = router;
        refresher.onDrop(byCollection::remove);
    }

    /** As {@link CollectionRouter#read}, for so many searches. */
    public <T> Mono<T> search(String name, ReadOptions options, int searches, Function<Route, Mono<T>> work) {
        long start = System.nanoTime();
        return router.read(
                name,
                options,
                route -> work.apply(route).doOnNext(_ -> count(route.state(), Counters::searches, searches, start)));
    }

    /** As {@link CollectionRouter#write}, for one change to points. */
    public <T> Mono<T> write(String name, Function<LogHead, Mono<T>> work) {
        long start = System.nanoTime();
        return router.write(
                name, head -> work.apply(head).doOnNext(_ -> count(head.state(), Counters::writes, 1, start)));
    }

    public Totals totals() {
        return all.totals();
    }

    /** Emits the totals of the collection with this name or alias. Asking does not count as using it. */
    public Mono<Totals> totals(String name) {
        // The copy is enough for a name that it has, and so the answer outlasts an outage of Redis.
        return Mono.justOrEmpty(router.knownCatalog().flatMap(known -> known.resolve(name)))
                .switchIfEmpty(router.catalog()
                        .map(catalog -> catalog.resolve(name).orElseThrow(() -> Catalog.notFound(name))))
                .map(id -> byCollection.getOrDefault(id, new Counters()).totals());
    }

    private void count(CollectionState collection, Function<Counters, Counter> kind, int operations, long start) {
        long nanos = System.nanoTime() - start;
        Counters own = byCollection.get(collection.id()) instanceof Counters known
                ? known
                : byCollection.computeIfAbsent(collection.id(), _ -> new Counters());
        kind.apply(own).add(operations, nanos);
        kind.apply(all).add(operations, nanos);
    }
}
