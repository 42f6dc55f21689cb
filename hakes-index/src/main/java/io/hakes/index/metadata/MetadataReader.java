package io.hakes.index.metadata;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The metadata indexes of a table's segments as one, with their rows numbered through as slots from 0. It sees dead
 * rows too. Immutable.
 */
public final class MetadataReader {

    private final List<PlacedRun> runs = new ArrayList<>();
    private final int slots;

    /** What one segment brings. */
    public record Part(MetadataIndex index, RowIds ids) {}

    /** Reads the first {@code slots} rows of consecutive segments. */
    public MetadataReader(List<Part> parts, int slots) {
        this.slots = slots;
        int next = 0;
        for (Part part : parts) {
            next = part.index().place(next, slots, part.ids(), runs);
        }
        if (slots > next) {
            throw new IllegalArgumentException("asked for " + slots + " slots of " + next);
        }
    }

    /**
     * Finds the matches.
     *
     * @param text gives the slots whose document has all of some words
     * @return a new array of {@code ceil(slots / 64)} words, where slot {@code s} is bit {@code s & 63} of word
     *     {@code s >>> 6}
     */
    public long[] matching(MetadataFilter filter, Function<String, BitSet> text) {
        Selector selector = Selector.of(filter, text);
        long[] matches = new long[Math.ceilDiv(slots, Long.SIZE)];
        for (PlacedRun placed : runs) {
            Bits.place(selector.select(placed), placed.rows(), matches, placed.firstSlot());
        }
        return matches;
    }

    /**
     * Counts the accepted rows of each value of a key, for the first values above {@code after} that have any.
     *
     * @param after the last value of the page before, or no bytes for the first page
     */
    public ValueCounts countValues(String key, IntPredicate accept, byte[] after) {
        return ValueCounts.read(runs, key, accept, after);
    }

    /**
     * Returns the first accepted rows after a position in an ordering.
     *
     * @param after null to start from the beginning
     * @param ids gives a slot's id in UTF-8
     */
    public OrderedRows inOrder(
            Ordering ordering,
            Ordering.@Nullable Position after,
            int limit,
            IntPredicate accept,
            IntFunction<byte[]> ids) {
        OrderedRows first = new OrderedRows(ordering, after, limit, accept, ids);
        // Values such as times mostly rise with the slots, and the sooner the best are in, the sooner a run is left.
        (ordering.descending() ? runs.reversed() : runs).forEach(first::addRowsWithValue);
        runs.forEach(first::addRowsWithoutValue);
        return first;
    }
}
