package io.hakes.gateway.read;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.StreamId;
import io.hakes.core.stage.Call;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.Stages;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.Limits;
import io.hakes.gateway.route.Route;
import io.hakes.index.metadata.Filter;
import io.hakes.index.search.ScrollPage;
import io.hakes.index.search.ScrollPosition;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Reads that rank nothing: get, scroll, count, sample and size. */
public final class Reader {
    private final Stages stages;
    private final long maxBytes;

    /** One page of a scroll, and where the next starts, or null if this is the last. */
    public record Page(List<StoredPoint> points, @Nullable ScrollPosition next) {}

    /** What one replica of each group and shard holds together. Tombstones are those of the stage that has more. */
    public record Footprint(long points, long tombstones, long filterBytes, long refineBytes) {}

    public Reader(Stages stages, Limits limits) {
        this.stages = stages;
        maxBytes = limits.answer().toBytes();
    }

    /** Emits the points that exist, by id. */
    public Mono<Map<String, StoredPoint>> get(Route route, Collection<String> ids, Include include) {
        Map<StreamId, List<String>> byGroup =
                ids.stream().distinct().collect(Collectors.groupingBy(route.generation()::groupOf));
        return Flux.fromIterable(byGroup.entrySet())
                .flatMap(group -> stages.call(route.target(group.getKey()), new FilterCall.Lookup(group.getValue())))
                .collectList()
                .flatMapMany(located -> fetch(route, located, include))
                .collectMap(StoredPoint::id);
    }

    /** Emits the next matches of a scroll, as {@link ScrollPage} defines them. */
    public Mono<Page> scroll(Route route, @Nullable Filter filter, ScrollPosition from, int limit, Include include) {
        // Another replica may have answered the page before, and this one must have got as far.
        Route caughtUp = from.hasBegun() ? route.atLeast(from.begun()) : route;
        return askGroups(caughtUp, new FilterCall.Scroll(filter, from, limit + 1))
                .collectList()
                .flatMap(located -> {
                    LongSummaryStatistics sequences = located.stream()
                            .mapToLong(FilterCall.Located::sequence)
                            .summaryStatistics();
                    ScrollPosition begun = from.beginAt(sequences.getMax());
                    // A scroll begins at the same write in all groups, so any that were behind are asked again.
                    return from.hasBegun() || sequences.getMin() == sequences.getMax()
                            ? page(route, located, begun, limit, include)
                            : scroll(route, filter, begun, limit, include);
                });
    }

    public Mono<Long> count(Route route, @Nullable Filter filter) {
        return askGroups(route, new FilterCall.Count(filter)).reduce(0L, Long::sum);
    }

    /** Emits about {@code count} keys of live rows, drawn from each shard in proportion to its size. */
    public Mono<List<Long>> sample(Route route, int count, long seed) {
        return sizes(route, route.shards()).map(Call.Size::points).collectList().flatMap(points -> {
            double share = count
                    / Math.max(1, points.stream().mapToDouble(each -> each).sum());
            return Flux.fromIterable(route.shards())
                    .concatMap(shard -> {
                        int wanted = (int) Math.ceil(share * points.get(shard.number()));
                        return stages.call(route.target(shard), new RefineCall.Sample(wanted, seed + shard.number()));
                    })
                    .flatMapIterable(keys -> Arrays.stream(keys).boxed().toList())
                    .collectList();
        });
    }

    /** Emits the vectors of the rows that are still held, by key. A key does not say where, so every shard is asked. */
    public Mono<Map<Long, float[]>> vectors(Route route, long[] keys) {
        RefineCall.Fetch fetch = new RefineCall.Fetch(keys, Include.VECTOR, true, Long.MAX_VALUE);
        return Flux.fromIterable(route.shards())
                .flatMap(shard -> stages.call(route.target(shard), fetch))
                .flatMapIterable(points -> points)
                .collectMap(StoredPoint::key, point -> requireNonNull(point.vector()));
    }

    public Mono<Footprint> footprint(Route route) {
        return Mono.zip(
                sizes(route, route.groups()).reduce(Call.Size::plus),
                sizes(route, route.shards()).reduce(Call.Size::plus),
                (filter, refine) -> new Footprint(
                        filter.points(),
                        Math.max(filter.tombstones(), refine.tombstones()),
                        filter.bytes(),
                        refine.bytes()));
    }

    /** Emits each stream's size, in the order given. */
    public Flux<Call.Size> sizes(Route route, List<StreamId> streams) {
        return Flux.fromIterable(streams)
                .flatMapSequential(stream -> stages.call(route.target(stream), new Call.Measure()));
    }

    private Mono<Page> page(
            Route route, List<FilterCall.Located> located, ScrollPosition from, int limit, Include include) {
        Map<Long, Long> positionOfKey = new HashMap<>();
        for (FilterCall.Located group : located) {
            for (int i = 0; i < group.origins().length; i++) {
                positionOfKey.put(group.rows().keys()[i], group.origins()[i]);
            }
        }
        List<Long> positions = positionOfKey.values().stream().sorted().toList();
        boolean more = positions.size() > limit;
        List<FilterCall.Located> page = located.stream()
                .map(group -> more ? below(group, positions.get(limit)) : group)
                .toList();
        return fetch(route, page, include)
                .collectSortedList(Comparator.comparingLong(point -> requireNonNull(positionOfKey.get(point.key()))))
                .map(points -> new Page(points, more ? from.movedTo(positions.get(limit - 1)) : null));
    }

    private <R> Flux<R> askGroups(Route route, FilterCall<R> call) {
        return Flux.fromIterable(route.groups()).flatMap(group -> stages.call(route.target(group), call));
    }

    private Flux<StoredPoint> fetch(Route route, List<FilterCall.Located> located, Include include) {
        Route after = route.atLeast(
                located.stream().mapToLong(FilterCall.Located::sequence).max().orElse(0));
        List<FilterCall.Rows> rows =
                located.stream().map(FilterCall.Located::rows).toList();
        AtomicLong bytes = new AtomicLong();
        return Flux.fromIterable(route.shards())
                .flatMap(shard -> {
                    long[] keys = Shortlist.keysOn(rows, shard.number());
                    return keys.length == 0
                            ? Mono.empty()
                            : stages.call(after.target(shard), new RefineCall.Fetch(keys, include, false, maxBytes));
                })
                .flatMapIterable(points -> points)
                .doOnNext(point -> StoredPoint.checkAnswerSize(bytes.addAndGet(point.bytes()), maxBytes));
    }

    private static FilterCall.Located below(FilterCall.Located group, long origin) {
        int count = (int)
                Arrays.stream(group.origins()).filter(each -> each < origin).count();
        FilterCall.Rows rows = new FilterCall.Rows(
                Arrays.copyOf(group.rows().keys(), count),
                Arrays.copyOf(group.rows().shards(), count));
        return new FilterCall.Located(group.sequence(), rows, Arrays.copyOf(group.origins(), count));
    }
}
