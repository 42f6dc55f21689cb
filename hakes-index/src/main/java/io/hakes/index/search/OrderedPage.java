package io.hakes.index.search;

import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.Matches;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.OrderedRows;
import io.hakes.index.metadata.Ordering;
import io.hakes.index.rows.RowStore;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The next points of a scroll that is ordered by a key, in their present versions. Like a {@link ScrollPage}, it covers
 * the points that existed when it began, each in the place that it had then. So it ends however much is written, and
 * returns no point twice. The old row of a point that has been written since marks its place, for as long as the table
 * keeps that row.
 *
 * @param slots live rows of the snapshot
 * @param positions the place of each, in order
 * @param last whether no point follows. If one does, the page may still be short of the limit
 */
public record OrderedPage(int[] slots, List<Ordering.Position> positions, boolean last) {

    /**
     * Reads up to {@code limit} matches.
     *
     * @param after null for the first page
     * @param begun the last write before the first page; one beyond the snapshot stands for the snapshot's own
     */
    public static OrderedPage read(
            Snapshot<FilterIndex> snapshot,
            @Nullable MetadataFilter filter,
            Ordering ordering,
            Ordering.@Nullable Position after,
            long begun,
            int limit) {
        long at = Math.min(begun, snapshot.sequence());
        RowStore rows = snapshot.rows();
        Matches matches = new Matches(snapshot, filter);
        IntUnaryOperator present = slot -> snapshot.isLive(slot) ? slot : snapshot.find(rows.id(slot));
        IntPredicate accept = slot -> {
            int now = snapshot.wasCurrent(slot, at) ? present.applyAsInt(slot) : SlotMap.ABSENT;
            return now != SlotMap.ABSENT && matches.test(now);
        };
        OrderedRows first = rows.metadataIndex(snapshot.slots()).inOrder(ordering, after, limit, accept, rows::idBytes);
        List<OrderedRows.Entry> entries = first.entries();
        return new OrderedPage(
                entries.stream().mapToInt(OrderedRows.Entry::slot).map(present).toArray(),
                entries.stream().map(OrderedRows.Entry::position).toList(),
                first.isLast());
    }
}
