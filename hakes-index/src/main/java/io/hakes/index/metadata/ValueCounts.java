package io.hakes.index.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * How many rows have each of some consecutive values of a key. A key may have as many values as there are rows, so they
 * are counted a page at a time.
 *
 * @param values {@link TermCursor sort values}, rising
 * @param counts for each value, the rows that have it, which are at least one
 * @param last whether no value follows
 */
public record ValueCounts(List<byte[]> values, int[] counts, boolean last) {

    private static final int PAGE_BYTES = 2 << 20;

    /** What a value takes beside its own bytes. */
    private static final int OVERHEAD_BYTES = 24;

    /** Returns the string, number or boolean that one of the values stands for. */
    public static Object scalarOf(byte[] value) {
        return Terms.scalarOf(value);
    }

    /** Returns the value that stands for a scalar. Scalars that filters take as equal have equal values. */
    public static byte[] valueOf(Object scalar) {
        return Terms.plain(scalar);
    }

    static ValueCounts read(List<PlacedRun> runs, String key, IntPredicate accept, byte[] after) {
        PriorityQueue<TermCursor> cursors =
                new PriorityQueue<>(Comparator.comparing(TermCursor::value, Arrays::compareUnsigned));
        for (PlacedRun placed : runs) {
            TermCursor.over(placed, key.getBytes(UTF_8), Terms.DATE_TIME_TEXT, Terms.successor(after), false).stream()
                    .filter(TermCursor::hasValue)
                    .forEach(cursors::add);
        }
        List<byte[]> values = new ArrayList<>();
        IntStream.Builder counts = IntStream.builder();
        for (long bytes = 0; bytes < PAGE_BYTES && !cursors.isEmpty(); ) {
            YieldPoint.reach();
            byte[] value = cursors.element().value();
            int count = countAndAdvance(cursors, value, accept);
            if (count > 0) {
                values.add(value);
                counts.add(count);
                bytes += OVERHEAD_BYTES + value.length;
            }
        }
        return new ValueCounts(values, counts.build().toArray(), cursors.isEmpty());
    }

    private static int countAndAdvance(PriorityQueue<TermCursor> cursors, byte[] value, IntPredicate accept) {
        int[] count = {0};
        while (!cursors.isEmpty() && Arrays.equals(cursors.element().value(), value)) {
            TermCursor cursor = cursors.remove();
            cursor.forEachSlot(slot -> count[0] += accept.test(slot) ? 1 : 0);
            cursor.advance();
            if (cursor.hasValue()) {
                cursors.add(cursor);
            }
        }
        return count[0];
    }
}
