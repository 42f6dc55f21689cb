package io.hakes.index.embedded;

import io.hakes.index.metadata.Filter;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.search.ScrollPage;
import io.hakes.index.search.ScrollPosition;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Some points of a scroll, copied to the heap. Nothing is held between two batches, so a scroll needs no closing.
 *
 * @param points in the order of the scroll
 * @param next where the next batch starts, or null if this is the last
 */
record ScrollBatch(List<Point> points, @Nullable ScrollPosition next) {
    private static final int MAX_POINTS = 4096;
    private static final int MAX_BYTES = 4 << 20;

    /** Reads the first batch now, and each further one when the stream reaches it. */
    static Stream<Point> stream(Store store, @Nullable Filter filter) {
        return Stream.<@Nullable ScrollBatch>iterate(
                        read(store, filter, ScrollPosition.START),
                        Objects::nonNull,
                        last -> Objects.requireNonNull(last).next instanceof ScrollPosition next
                                ? read(store, filter, next)
                                : null)
                .flatMap(batch -> Objects.requireNonNull(batch).points.stream());
    }

    private static ScrollBatch read(Store store, @Nullable Filter filter, ScrollPosition from) {
        try (View view = store.acquire()) {
            ScrollPage page = ScrollPage.read(view.codes(), filter, from, MAX_POINTS + 1);
            List<Point> points = new ArrayList<>();
            for (long bytes = 0; points.size() < Math.min(page.slots().length, MAX_POINTS) && bytes < MAX_BYTES; ) {
                int slot = VectorTable.slot(view.points(), view.codes().rows().key(page.slots()[points.size()]));
                points.add(view.point(slot));
                bytes += view.points().rows().payload(slot).byteSize()
                        + view.points().rows().metadata(slot).length;
            }
            return new ScrollBatch(
                    points,
                    points.size() == page.slots().length
                            ? null
                            : from.beginAt(view.codes().sequence()).movedTo(page.positions()[points.size() - 1]));
        }
    }
}
