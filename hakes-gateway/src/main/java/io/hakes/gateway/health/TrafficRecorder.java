package io.hakes.gateway.health;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.http.Caller;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.HeadRefresher;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * Keeps running totals of the users' searches and writes that succeed, for this gateway and for each collection that it
 * has served. Thread-safe, and takes no lock.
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

    /** Records a batch of searches that has just succeeded, and began at {@code start} by {@link System#nanoTime}. */
    public void recordSearches(CollectionState collection, int searches, long start) {
        count(collection, Counters::searches, searches, start);
    }

    /** Records a write that has just succeeded, and began at {@code start} by {@link System#nanoTime}. */
    public void recordWrite(CollectionState collection, long start) {
        count(collection, Counters::writes, 1, start);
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
