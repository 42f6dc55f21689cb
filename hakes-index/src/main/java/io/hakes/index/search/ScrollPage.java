package io.hakes.index.search;

import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.Matches;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.rows.RowKeys;
import io.hakes.index.rows.RowStore;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The next points of a scroll, in their present versions. A scroll covers the points that existed when it began, in the
 * order of the origins that they had then. So it ends however much is written, and returns no point twice.
 *
 * <p>An upsert gives a point a new origin, and its old row then marks its place. If a compaction or a build drops that
 * row before the scroll gets there, or the table is reopened, the scroll misses the point.
 *
 * @param slots live rows of the snapshot
 * @param positions the place of each in the scroll, rising
 */
public record ScrollPage(int[] slots, long[] positions) {
    /** The rows of a tenant that has less than one in so many are quicker to sort than to pick from the table's. */
    private static final int SMALL_SHARE = 256;

    /** Reads up to {@code limit} matches. A scroll that has not begun begins at the snapshot. */
    public static ScrollPage read(
            Snapshot<FilterIndex> snapshot, @Nullable MetadataFilter filter, ScrollPosition from, int limit) {
        long begun = Math.min(from.begun(), snapshot.sequence());
        long before = RowKeys.of(begun + 1, 0);
        RowStore rows = snapshot.rows();
        Matches matches = new Matches(snapshot, filter);
        IntUnaryOperator present = slot -> {
            if (snapshot.isLive(slot)) {
                return slot;
            }
            int now = snapshot.wasCurrent(slot, begun) ? snapshot.find(rows.id(slot)) : SlotMap.ABSENT;
            // A metadata update keeps the origin, so its live row is in this place already.
            return now != SlotMap.ABSENT && rows.origin(now) >= before ? now : SlotMap.ABSENT;
        };
        IntPredicate accept = slot -> {
            int now = present.applyAsInt(slot);
            return now != SlotMap.ABSENT && matches.test(now);
        };
        int[] places = filter instanceof MetadataFilter.Tenant tenant
                        && Matches.slotsOf(snapshot, tenant.name()) instanceof int[] own
                        && own.length < snapshot.slots() / SMALL_SHARE
                ? Arrays.stream(own)
                        .filter(slot ->
                                rows.origin(slot) > from.after() && rows.origin(slot) < before && accept.test(slot))
                        .boxed()
                        .sorted(Comparator.comparingLong(rows::origin))
                        .limit(limit)
                        .mapToInt(Integer::intValue)
                        .toArray()
                : snapshot.byOrigin(from.after(), before, limit, accept);
        return new ScrollPage(
                Arrays.stream(places).map(present).toArray(),
                Arrays.stream(places).mapToLong(rows::origin).toArray());
    }
}
