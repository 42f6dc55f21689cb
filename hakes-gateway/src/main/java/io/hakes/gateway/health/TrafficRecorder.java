package io.hakes.gateway.health;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.http.Caller;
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
 * Counts and times users' searches and writes. It runs them through the {@link CollectionRouter}, and keeps running
 * totals of those that succeed, for this gateway and for each collection that it has served. Thread-safe, and takes no
 * lock.
 */
public final class TrafficRecorder {
    private final CollectionRouter router;
    private final Counters all = new Counters();
    private final Map<String, Counters> byCollection = new ConcurrentHashMap<>();

    /**
     * What this gateway has served since it started.
     *
     * @param searches the number of searches. Each search of a batch counts, with the duration of the whole batch
     * @param writes the number of requests to upsert, update or delete
     * @param searchSeconds the total duration of those searches
     * @param writeSeconds the total duration of those writes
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

    /** Calls {@link CollectionRouter#read}, and records it as {@code searches} searches. */
    public <T> Mono<T> search(String name, ReadOptions options, int searches, Function<Route, Mono<T>> work) {
        long start = System.nanoTime();
        return router.read(
                name,
                options,
                route -> work.apply(route).doOnNext(_ -> count(route.state(), Counters::searches, searches, start)));
    }

    /** Calls {@link CollectionRouter#withHead}, and records it as one write. */
    public <T> Mono<T> write(String name, Function<LogHead, Mono<T>> work) {
        long start = System.nanoTime();
        return router.withHead(
                name, head -> work.apply(head).doOnNext(_ -> count(head.state(), Counters::writes, 1, start)));
    }

    public Totals totals() {
        return all.totals();
    }

    /** Emits the totals of the collection with this name or alias. This does not mark the collection as in use. */
    public Mono<Totals> totals(String name) {
        // Try the cached catalog first, so that this also works while Redis is unavailable.
        return Caller.with(caller -> Mono.justOrEmpty(router.cachedCatalog())
                        .filter(cached -> cached.resolve(name).isPresent())
                        .switchIfEmpty(router.catalog())
                        .map(catalog -> {
                            String id = catalog.resolve(name).orElseThrow(() -> Catalog.notFound(name));
                            // An alias may be newer than the catalog that the request was admitted by.
                            if (caller.grant().isConfined()
                                    && catalog.nameOf(id)
                                            .filter(caller.grant()::covers)
                                            .isEmpty()) {
                                throw caller.refuseName(name);
                            }
                            return id;
                        }))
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
