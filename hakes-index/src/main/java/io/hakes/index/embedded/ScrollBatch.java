package io.hakes.index.embedded;

import static java.util.Objects.requireNonNull;

import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.Ordering;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.search.OrderedPage;
import io.hakes.index.search.ScrollPage;
import io.hakes.index.search.ScrollPosition;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Some points of a scroll, copied to the heap. Nothing is held between two batches, so a scroll needs no closing.
 *
 * @param points in the order of the scroll
 * @param next reads the next batch; null if this is the last
 */
record ScrollBatch(List<Point> points, @Nullable Supplier<ScrollBatch> next) {

    /** A caller that wants only the first points pays for few, and batches double from there. */
    private static final int FIRST_POINTS = 128;

    private static final int MAX_POINTS = 4096;
    private static final int MAX_BYTES = 4 << 20;

    /** Reads the first batch now, and each further one when the stream reaches it. */
    static Stream<Point> stream(Store store, Scroll scroll) {
        MetadataFilter filter = scroll.condition == null ? null : scroll.condition.tree;
        ScrollBatch first = scroll.ordering == null
                ? read(store, filter, ScrollPosition.START)
                : readOrdered(store, filter, scroll.ordering, null, Long.MAX_VALUE, FIRST_POINTS);
        return Stream.<@Nullable ScrollBatch>iterate(
                        first,
                        Objects::nonNull,
                        last -> requireNonNull(last).next instanceof Supplier<ScrollBatch> next ? next.get() : null)
                .flatMap(batch -> requireNonNull(batch).points.stream());
    }

    private static ScrollBatch read(Store store, @Nullable MetadataFilter filter, ScrollPosition from) {
        try (View view = store.acquire()) {
            ScrollPage page = ScrollPage.read(view.codes(), filter, from, MAX_POINTS + 1);
            List<Point> points = copy(view, page.slots());
            if (points.size() == page.slots().length) {
                return new ScrollBatch(points, null);
            }
            ScrollPosition next = from.beginAt(view.codes().sequence()).movedTo(page.positions()[points.size() - 1]);
            return new ScrollBatch(points, () -> read(store, filter, next));
        }
    }

    private static ScrollBatch readOrdered(
            Store store,
            @Nullable MetadataFilter filter,
            Ordering ordering,
            Ordering.@Nullable Position after,
            long begun,
            int limit) {
        try (View view = store.acquire()) {
            OrderedPage page = OrderedPage.read(view.codes(), filter, ordering, after, begun, limit);
            List<Point> points = copy(view, page.slots());
            if (page.last() && points.size() == page.slots().length) {
                return new ScrollBatch(points, null);
            }
            Ordering.Position last = page.positions().get(points.size() - 1);
            long at = Math.min(begun, view.codes().sequence());
            return new ScrollBatch(
                    points, () -> readOrdered(store, filter, ordering, last, at, Math.min(MAX_POINTS, 2 * limit)));
        }
    }

    /** Copies the points of as many of these slots of the filter table as fit in a batch. */
    private static List<Point> copy(View view, int[] slots) {
        List<Point> points = new ArrayList<>();
        for (long bytes = 0; points.size() < Math.min(slots.length, MAX_POINTS) && bytes < MAX_BYTES; ) {
            int slot = VectorTable.slot(view.points(), view.codes().rows().key(slots[points.size()]));
            points.add(view.point(slot));
            bytes += view.points().rows().payload(slot).byteSize()
                    + view.points().rows().metadata(slot).length;
        }
        return points;
    }
}
