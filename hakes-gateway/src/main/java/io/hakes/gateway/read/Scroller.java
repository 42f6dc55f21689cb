package io.hakes.gateway.read;

import static java.util.Objects.requireNonNull;

import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.Ordering;
import io.hakes.index.search.ScrollPosition;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Reads one page of results of a scroll. Each filter group lists its next rows, the lists are merged, and the first
 * rows of the merged list are fetched from the shards.
 */
public final class Scroller {

    private final StageTransport transport;
    private final CollectionReader reader;

    /**
     * One page of results of a scroll.
     *
     * @param begun the last write before the scroll's first page
     * @param last the position of the page's last point, or null if no page follows
     * @param <P> the type of a position in the scroll
     */
    public record Page<P>(
            List<StoredPoint> points, long begun, @Nullable P last) {}

    /** A row that a group has listed, with its position in the scroll. */
    private record Listed<P>(P position, long key) {}

    public Scroller(StageTransport transport, CollectionReader reader) {
        this.transport = transport;
        this.reader = reader;
    }

    /** Emits the next matches in the order of their upserts, as {@link io.hakes.index.search.ScrollPage} defines it. */
    public Mono<Page<Long>> scroll(
            CollectionRoute route, @Nullable MetadataFilter filter, ScrollPosition from, int limit, Include include) {
        FilterCall.Scroll call = new FilterCall.Scroll(filter, from, limit + 1);
        return FanOut.askGroups(transport, caughtUp(route, from.begun()), call).flatMap(groups -> {
            List<Listed<Long>> rows = groups.stream()
                    .flatMap(group -> place(group.rows(), i -> group.origins()[i]))
                    .sorted(Comparator.comparingLong(Listed::position))
                    .toList();
            return page(
                            route,
                            groups,
                            FilterCall.Located::rows,
                            rows.stream().limit(limit).toList(),
                            include)
                    .map(points -> new Page<Long>(
                            points,
                            Math.min(from.begun(), groups.getFirst().sequence()),
                            rows.size() > limit ? rows.get(limit - 1).position() : null));
        });
    }

    /** Emits the next matches in the order of a key, as {@link io.hakes.index.search.OrderedPage} defines it. */
    public Mono<Page<Ordering.Position>> scroll(CollectionRoute route, FilterCall.OrderedScroll call, Include include) {
        Ordering ordering = call.ordering();
        return FanOut.askGroups(transport, caughtUp(route, call.begun()), call).flatMap(groups -> {
            // Stop at the earliest end of an incomplete list: that group's next points may precede the others'.
            Optional<Ordering.Position> reach = groups.stream()
                    .filter(group -> !group.last())
                    .map(group -> group.positions().getLast())
                    .min(ordering);
            List<Listed<Ordering.Position>> rows = groups.stream()
                    .flatMap(group -> place(group.rows(), group.positions()::get))
                    .filter(row -> reach.isEmpty() || ordering.compare(row.position(), reach.get()) <= 0)
                    .sorted(Comparator.comparing(Listed::position, ordering))
                    .toList();
            List<Listed<Ordering.Position>> first =
                    rows.stream().limit(call.limit()).toList();
            return page(route, groups, FilterCall.Ordered::rows, first, include)
                    .map(points -> new Page<Ordering.Position>(
                            points,
                            Math.min(call.begun(), groups.getFirst().sequence()),
                            reach.isPresent() || rows.size() > first.size()
                                    ? first.getLast().position()
                                    : null));
        });
    }

    /** Another replica may have served the previous page, so this one must have applied the writes up to its start. */
    private static CollectionRoute caughtUp(CollectionRoute route, long begun) {
        return begun == Long.MAX_VALUE ? route : route.atLeast(begun);
    }

    private static <P> Stream<Listed<P>> place(FilterCall.Rows rows, IntFunction<P> position) {
        return IntStream.range(0, rows.keys().length).mapToObj(i -> new Listed<>(position.apply(i), rows.keys()[i]));
    }

    private <R extends FilterCall.Sequenced, P> Mono<List<StoredPoint>> page(
            CollectionRoute route,
            List<R> groups,
            Function<R, FilterCall.Rows> named,
            List<Listed<P>> rows,
            Include include) {
        Set<Long> keys = rows.stream().map(Listed::key).collect(Collectors.toSet());
        return reader.fetch(route, groups, group -> only(named.apply(group), keys), include)
                .collectMap(StoredPoint::key)
                .map(found -> rows.stream()
                        .map(row -> requireNonNull(found.get(row.key())))
                        .toList());
    }

    /** A group's rows are in order, so those that are on the page are the first. */
    private static FilterCall.Rows only(FilterCall.Rows rows, Set<Long> keys) {
        int count = (int) Arrays.stream(rows.keys()).takeWhile(keys::contains).count();
        return new FilterCall.Rows(Arrays.copyOf(rows.keys(), count), Arrays.copyOf(rows.shards(), count));
    }
}
