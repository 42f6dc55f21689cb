package io.hakes.index.segment;

import static java.util.Objects.requireNonNullElseGet;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.metadata.RowIds;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A segment's rows in the order of their ids, at two bytes a row, for filters on ids. It is stored with the segment.
 * Until then it is sorted only when a filter asks, so a write pays nothing for it. Safe on any thread: readers that
 * race to sort do the same work twice.
 */
public final class IdOrder {

    /** A few rows that came after the last sorting are cheaper to look through than to sort in. */
    private static final int MOST_UNSORTED = 256;

    /** The first rows of a segment, as numbers of 16 bits, with a view of the segment that has them all. */
    private record Sorted(Rows rows, MemorySegment order) {

        int size() {
            return (int) (order.byteSize() / Character.BYTES);
        }

        int row(int rank) {
            return order.getAtIndex(Decoder.CHAR, rank);
        }
    }

    private volatile @Nullable Sorted sorted;

    static IdOrder view(Rows rows, Decoder in) {
        IdOrder ids = new IdOrder();
        ids.sorted = new Sorted(rows, in.viewBytes());
        return ids;
    }

    /** Returns the ids of the first {@code size} of these rows, which must be the segment's. */
    public RowIds of(Rows rows, int size) {
        return (low, high, fromRow, toRow, action) -> {
            Sorted known = sort(rows, size, MOST_UNSORTED);
            int first = ceiling(known, low);
            boolean any = first < known.size() && known.rows.compareId(known.row(first), high) < 0;
            for (int rank = first, end = any ? ceiling(known, high) : first; rank < end; rank++) {
                int row = known.row(rank);
                if (row >= fromRow && row < toRow) {
                    action.accept(row);
                }
            }
            for (int row = Math.max(fromRow, known.size()); row < toRow; row++) {
                if (rows.compareId(row, low) >= 0 && rows.compareId(row, high) < 0) {
                    action.accept(row);
                }
            }
        };
    }

    /** Returns the lowest id that is not below a bound, among at least the first {@code size} rows. */
    public byte @Nullable [] firstFrom(Rows rows, int size, byte[] low) {
        Sorted known = sort(rows, size, 0);
        int rank = ceiling(known, low);
        return rank < known.size() ? known.rows.id(known.row(rank)) : null;
    }

    void write(Rows rows, int size, Encoder out) {
        out.writeBytes(sort(rows, size, 0).order());
    }

    private Sorted sort(Rows rows, int size, int mostUnsorted) {
        Sorted known = requireNonNullElseGet(sorted, () -> new Sorted(rows, MemorySegment.ofArray(new byte[0])));
        if (size - known.size() <= mostUnsorted) {
            return known;
        }
        // Only the new rows are sorted, and each is then put in its place among the others.
        int old = known.size();
        byte[][] ids = new byte[size - old][];
        Arrays.setAll(ids, i -> rows.id(old + i));
        Integer[] order = new Integer[ids.length];
        Arrays.setAll(order, i -> i);
        Arrays.sort(order, (one, other) -> Arrays.compareUnsigned(ids[one], ids[other]));
        MemorySegment packed = MemorySegment.ofArray(new byte[size * Character.BYTES]);
        int copied = 0;
        for (int placed = 0; placed <= order.length; placed++) {
            int before = placed < order.length ? ceiling(known, ids[order[placed]]) : old;
            MemorySegment.copy(
                    known.order,
                    (long) copied * Character.BYTES,
                    packed,
                    (long) (copied + placed) * Character.BYTES,
                    (long) (before - copied) * Character.BYTES);
            copied = before;
            if (placed < order.length) {
                packed.setAtIndex(Decoder.CHAR, (long) copied + placed, (char) (old + order[placed]));
            }
        }
        Sorted fresh = new Sorted(rows, packed);
        sorted = fresh;
        return fresh;
    }

    private static int ceiling(Sorted known, byte[] id) {
        int low = 0;
        int high = known.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (known.rows.compareId(known.row(middle), id) < 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
