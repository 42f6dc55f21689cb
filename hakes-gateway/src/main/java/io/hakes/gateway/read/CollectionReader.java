package io.hakes.gateway.read;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.index.filter.TenantCount;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.search.FacetCollector;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Performs the reads that involve no ranking: get, count, facets, sample and size. It has no mutable state. */
public final class CollectionReader {
    private final StageTransport transport;
    private final long maxBytes;

    /**
     * A collection's size, summed over one replica of each group and shard. {@code tombstones} is the count of the
     * stage that has more of them.
     */
    public record Footprint(long points, long tombstones, long filterBytes, long refineBytes) {}

    public CollectionReader(StageTransport transport, LimitProperties limits) {
        this.transport = transport;
        maxBytes = limits.answer().toBytes();
    }

    /** Emits the points that exist, by id. */
    public Mono<Map<String, StoredPoint>> get(CollectionRoute route, Collection<String> ids, Include include) {
        return locate(route, ids)
                .flatMapMany(located -> fetch(route, located, FilterCall.Located::rows, include))
                .collectMap(StoredPoint::id);
    }

    /** Emits how many of these ids exist. */
    public Mono<Long> countExisting(CollectionRoute route, Collection<String> ids) {
        return locate(route, ids)
                .map(groups -> groups.stream()
                        .mapToLong(group -> group.origins().length)
                        .sum());
    }

    public Mono<Long> count(CollectionRoute route, @Nullable MetadataFilter filter) {
        return FanOut.askGroups(transport, route, new FilterCall.Count(filter))
                .map(groups ->
                        groups.stream().mapToLong(FilterCall.Counted::count).sum());
    }

    /** Emits, in code point order, up to {@code limit} tenants whose names follow {@code after}. */
    public Mono<List<TenantCount>> tenants(CollectionRoute route, String after, int limit) {
        FilterCall.CountTenants call = new FilterCall.CountTenants(after, limit);
        return FanOut.askGroups(transport, route, call).map(groups -> {
            Map<String, Long> counts =
                    new TreeMap<>(Comparator.comparing(name -> name.codePoints().toArray(), Arrays::compare));
            groups.forEach(
                    group -> group.tenants().forEach(each -> counts.merge(each.tenant(), each.count(), Long::sum)));
            return counts.entrySet().stream()
                    .limit(limit)
                    .map(each -> new TenantCount(each.getKey(), each.getValue()))
                    .toList();
        });
    }

    /** Emits the most frequent values of a key among the matches. */
    public Mono<List<FacetCollector.Facet>> facets(
            CollectionRoute route, @Nullable MetadataFilter filter, String key, int limit) {
        return Mono.defer(() -> {
            FacetCollector collector = new FacetCollector(limit);
            Function<CollectionRoute, Mono<Long>> nextPages = to -> FanOut.askGroups(
                            transport, to, new FilterCall.CountValues(filter, key, collector.after()))
                    .publishOn(Schedulers.boundedElastic())
                    .doOnNext(groups -> collector.add(
                            groups.stream().map(FilterCall.CountedValues::page).toList()))
                    .doOnNext(_ -> StoredPoint.checkAnswerSize(collector.bytes(), maxBytes))
                    .map(groups -> groups.getFirst().sequence());
            return nextPages
                    .apply(route)
                    .expand(at -> collector.isDone()
                            ? Mono.empty()
                            : nextPages.apply(route.exactlyAt(at)).doOnNext(seen -> FanOut.requireSame(seen, at)))
                    .then(Mono.fromSupplier(collector::facets));
        });
    }

    /** Emits about {@code count} keys of live rows, drawn from each shard in proportion to its size. */
    public Mono<List<Long>> sample(CollectionRoute route, int count, long seed) {
        return sizes(route, route.shards())
                .map(StageCall.Size::points)
                .collectList()
                .flatMap(points -> {
                    double share = count
                            / Math.max(
                                    1, points.stream().mapToDouble(each -> each).sum());
                    return Flux.fromIterable(route.shards())
                            .concatMap(shard -> {
                                int wanted = (int) Math.ceil(share * points.get(shard.number()));
                                return transport.call(
                                        route.target(shard), new RefineCall.Sample(wanted, seed + shard.number()));
                            })
                            .flatMapIterable(keys -> Arrays.stream(keys).boxed().toList())
                            .collectList();
                });
    }

    /** Emits the vectors of the rows that still exist, by row key. A key names no shard, so every shard is asked. */
    public Mono<Map<Long, float[]>> vectors(CollectionRoute route, long[] keys) {
        RefineCall.Fetch fetch = new RefineCall.Fetch(keys, Include.VECTOR, true, Long.MAX_VALUE);
        return Flux.fromIterable(route.shards())
                .flatMap(shard -> transport.call(route.target(shard), fetch))
                .flatMapIterable(points -> points)
                .collectMap(StoredPoint::key, point -> requireNonNull(point.vector()));
    }

    public Mono<Footprint> footprint(CollectionRoute route) {
        return Mono.zip(
                sizes(route, route.groups()).reduce(StageCall.Size::plus),
                sizes(route, route.shards()).reduce(StageCall.Size::plus),
                (filter, refine) -> new Footprint(
                        filter.points(),
                        Math.max(filter.tombstones(), refine.tombstones()),
                        filter.bytes(),
                        refine.bytes()));
    }

    /** Emits each stream's size, in the order given. */
    public Flux<StageCall.Size> sizes(CollectionRoute route, List<StreamId> streams) {
        return Flux.fromIterable(streams)
                .flatMapSequential(stream -> transport.call(route.target(stream), new StageCall.Measure()));
    }

    /**
     * Emits the rows that a search has found, by row key. A key names no shard, so every shard is asked.
     *
     * @param allowPartial whether to leave out the rows of a shard that cannot be reached
     */
    Mono<Map<Long, StoredPoint>> byKey(CollectionRoute route, long[] keys, Include include, boolean allowPartial) {
        RefineCall.Fetch fetch = new RefineCall.Fetch(keys, include, true, maxBytes);
        AtomicBoolean shardMissing = new AtomicBoolean();
        return Flux.fromIterable(keys.length == 0 ? List.of() : route.shards())
                .flatMap(shard -> transport
                        .call(route.target(shard), fetch)
                        .doOnError(_ -> shardMissing.set(true))
                        .onErrorComplete(error -> allowPartial && ErrorCode.UNAVAILABLE.matches(error)))
                .flatMapIterable(points -> points)
                .collectMap(StoredPoint::key)
                .doOnNext(found -> {
                    if (found.size() < keys.length && !shardMissing.get()) {
                        throw ErrorCode.STALE.because("a hit has been compacted away since it was found");
                    }
                });
    }

    /** Fetches from the shards the rows that the filter groups have listed, and emits them in no particular order. */
    <R extends FilterCall.Sequenced> Flux<StoredPoint> fetch(
            CollectionRoute route, List<R> groups, Function<R, FilterCall.Rows> named, Include include) {
        CollectionRoute after =
                route.atLeast(groups.isEmpty() ? 0 : groups.getFirst().sequence());
        List<FilterCall.Rows> rows = groups.stream().map(named).toList();
        AtomicLong bytes = new AtomicLong();
        return Flux.fromIterable(route.shards())
                .flatMap(shard -> {
                    long[] keys = MergedCandidates.keysOn(rows, shard.number());
                    return keys.length == 0
                            ? Mono.empty()
                            : transport.call(after.target(shard), new RefineCall.Fetch(keys, include, false, maxBytes));
                })
                .flatMapIterable(points -> points)
                .doOnNext(point -> StoredPoint.checkAnswerSize(bytes.addAndGet(point.bytes()), maxBytes));
    }

    private Mono<List<FilterCall.Located>> locate(CollectionRoute route, Collection<String> ids) {
        Map<StreamId, List<String>> byGroup =
                ids.stream().distinct().collect(Collectors.groupingBy(route.generation()::groupOf));
        return FanOut.atSameSequence(
                route,
                List.copyOf(byGroup.keySet()),
                (to, group) ->
                        transport.call(to.target(group), new FilterCall.Lookup(requireNonNull(byGroup.get(group)))));
    }
}
