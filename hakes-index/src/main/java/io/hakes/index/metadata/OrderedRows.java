package io.hakes.index.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.metadata.Ordering.Position;
import io.hakes.index.task.YieldPoint;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Collects the first rows after a position in an {@link Ordering}. It seeks to that position in each run's sorted
 * terms, and leaves the run at the first value that cannot get in. So a page costs the same wherever it starts. For one
 * thread.
 */
public final class OrderedRows {

    private static final byte[] NO_VALUE = {};
    private static final byte[] ABOVE_ALL_VALUES = {Terms.STRING + 1};
    private static final Terms.Interval ALL_VALUES = new Terms.Interval(new byte[] {Terms.BOOLEAN}, Terms.ANY.high());

    /** Values can be long, so a page ends early rather than hold more of them. */
    private static final int MAX_VALUE_BYTES = 8 << 20;

    /** A row with its place. */
    public record Entry(int slot, Position position) {}

    private final Ordering ordering;
    private final byte[] key;
    private final @Nullable Position after;
    private final int limit;
    private final IntPredicate accept;
    private final IntFunction<byte[]> ids;

    /** The last row is on top. */
    private final PriorityQueue<Entry> kept;

    private long valueBytes;

    /** The first place that is known to be taken by a row which did not fit. */
    private @Nullable Position firstLeftOut;

    OrderedRows(Ordering ordering, @Nullable Position after, int limit, IntPredicate accept, IntFunction<byte[]> ids) {
        this.ordering = ordering;
        this.after = after;
        this.limit = limit;
        this.accept = accept;
        this.ids = ids;
        key = ordering.key().getBytes(UTF_8);
        kept = new PriorityQueue<>(Comparator.comparing(Entry::position, ordering.reversed()));
    }

    /** Returns the rows in order. */
    public List<Entry> entries() {
        return kept.stream()
                .sorted(Comparator.comparing(Entry::position, ordering))
                .toList();
    }

    /** Tells whether no row follows them. */
    public boolean isLast() {
        return firstLeftOut == null;
    }

    void addRowsWithValue(PlacedRun placed) {
        if (after != null && after.value().length == 0) {
            return;
        }
        List<TermCursor> cursors = TermCursor.over(placed, key, Terms.INSTANT, bound(), ordering.descending());
        long[] seen = placed.run().newBits();
        if (placed.run().isMultiValued(key)) {
            cursors.forEach(cursor -> cursor.addPassed(seen));
        }
        for (TermCursor cursor; (cursor = earliest(cursors)) != null && mayGetIn(cursor.value()); cursor.advance()) {
            YieldPoint.reach();
            byte[] value = cursor.value();
            cursor.forEachSlot(slot -> {
                if (!Bits.get(seen, slot - placed.firstSlot())) {
                    Bits.set(seen, slot - placed.firstSlot());
                    offer(slot, value);
                }
            });
        }
    }

    void addRowsWithoutValue(PlacedRun placed) {
        if (mayGetIn(NO_VALUE)) {
            YieldPoint.reach();
            long[] withValue = placed.run().newBits();
            placed.run().addWithin(withValue, key, ALL_VALUES);
            for (int row = 0; row < placed.rows(); row++) {
                if (!Bits.get(withValue, row)) {
                    offer(placed.firstSlot() + row, NO_VALUE);
                }
            }
        }
    }

    /** Rows that have the very value of the position may still lie after it, by their ids. */
    private byte[] bound() {
        if (after == null) {
            return ordering.descending() ? ABOVE_ALL_VALUES : NO_VALUE;
        }
        return ordering.descending() ? Terms.successor(after.value()) : after.value();
    }

    private @Nullable TermCursor earliest(List<TermCursor> cursors) {
        TermCursor earliest = null;
        for (TermCursor cursor : cursors) {
            if (cursor.hasValue()
                    && (earliest == null || ordering.compareValues(cursor.value(), earliest.value()) < 0)) {
                earliest = cursor;
            }
        }
        return earliest;
    }

    private boolean mayGetIn(byte[] value) {
        return firstLeftOut == null || ordering.compareValues(value, firstLeftOut.value()) <= 0;
    }

    private void offer(int slot, byte[] value) {
        if (!accept.test(slot)) {
            return;
        }
        Position position = new Position(value, ids.apply(slot));
        if ((after != null && ordering.compare(position, after) <= 0)
                || (firstLeftOut != null && ordering.compare(position, firstLeftOut) >= 0)) {
            return;
        }
        kept.add(new Entry(slot, position));
        valueBytes += value.length;
        while (kept.size() > limit || (valueBytes > MAX_VALUE_BYTES && kept.size() > 1)) {
            firstLeftOut = kept.remove().position();
            valueBytes -= firstLeftOut.value().length;
        }
    }
}
