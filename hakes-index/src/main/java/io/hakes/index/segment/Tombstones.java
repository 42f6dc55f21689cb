package io.hakes.index.segment;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The one part of a segment that changes: for each dead row, the sequence number of the write that ended it. That lets
 * every snapshot tell which rows were live for it. A checkpoint keeps only a bitmap. The table's writer adds to it.
 */
public final class Tombstones {

    /** Stands for the end of a row that was dead in the checkpoint that it was opened from. No reader saw it live. */
    public static final long LONG_AGO = 1;

    /** The last answer of {@link Segment#unendedLifetimes}. Any reader may replace it. */
    volatile @Nullable Unended unended;

    record Unended(int rows, long lastEnd, LifetimeBounds lifetimes) {}

    private final SparseColumn ends = new SparseColumn();
    private int count;
    private volatile long lastEnd;

    /** Returns the sequence number that ended the row, or {@link Long#MAX_VALUE} while it lives. */
    public long end(int row) {
        long end = ends.get(row);
        return end == 0 ? Long.MAX_VALUE : end;
    }

    /** Ends a live row. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
    public void add(int row, long sequence) {
        ends.set(row, sequence);
        count++;
        lastEnd = Math.max(lastEnd, sequence);
    }

    /** Returns the last write that ended a row, or 0. All snapshots from that write on see the same rows as dead. */
    public long lastEnd() {
        return lastEnd;
    }

    /** Returns the number of dead rows. For the writer alone. */
    public int count() {
        return count;
    }

    /** Returns the rows that had ended by a sequence number. */
    public BitSet asOf(long sequence) {
        BitSet dead = new BitSet();
        ends.forEachSet(row -> dead.set(row, end(row) <= sequence));
        return dead;
    }

    long heapBytes() {
        return ends.heapBytes();
    }
}
