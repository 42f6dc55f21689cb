package io.hakes.index.metadata;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inverted index of one segment's metadata, with no schema. A {@link MetadataReader} asks those of a whole table.
 * Rows are only ever appended; deleted ones are the caller's to mask.
 *
 * <p>While it grows, the index is a stack of immutable {@link Run}s that behaves like a binary counter: a row arrives
 * as a run of one, and two runs of equal length merge. So there is no mutable part for a reader to race with. It is
 * stored as a single run, and from then on is read where it lies in the mapped file.
 *
 * <p>One thread at a time may {@link #add}. Any thread may call the other methods at any time, and takes no lock.
 */
public final class MetadataIndex {

    /** A row's number has 16 bits. */
    public static final int MAX_ROWS = 1 << Character.SIZE;

    /** A run and, through {@code older}, all before it. {@code bytes} counts them all. */
    private record Stack(
            Run run, int firstRow, long bytes, @Nullable Stack older) {

        static Stack push(@Nullable Stack older, Run run) {
            return new Stack(run, rows(older), run.bytes() + (older == null ? 0 : older.bytes), older);
        }

        static int rows(@Nullable Stack stack) {
            return stack == null ? 0 : stack.firstRow + stack.run.rows();
        }
    }

    private volatile @Nullable Stack newest;

    /** Returns an index that reads what {@link #write} wrote in place, for as long as that memory lives. */
    public static MetadataIndex view(Decoder in) {
        MetadataIndex index = new MetadataIndex();
        index.newest = Stack.push(null, Run.view(in));
        return index;
    }

    /** Adds the runs that have rows below {@code slots}, oldest first, and returns the slot after its last row. */
    int place(int firstSlot, int slots, RowIds ids, List<PlacedRun> placed) {
        Stack top = newest;
        int first = placed.size();
        for (Stack stack = top; stack != null; stack = stack.older) {
            int rows = Math.min(stack.run.rows(), slots - firstSlot - stack.firstRow);
            if (rows > 0) {
                placed.add(first, new PlacedRun(stack.run, firstSlot + stack.firstRow, rows, ids, stack.firstRow));
            }
        }
        return firstSlot + Stack.rows(top);
    }

    /** Appends the next row. If this throws, the index is as it was. */
    public void add(Metadata metadata) {
        Stack stack = newest;
        if (Stack.rows(stack) == MAX_ROWS) {
            throw new IllegalStateException("an index holds at most " + MAX_ROWS + " rows");
        }
        Run run = Run.of(metadata);
        while (stack != null && stack.run.rows() == run.rows()) {
            run = RunMerger.merge(stack.run, run);
            stack = stack.older;
        }
        newest = Stack.push(stack, run);
    }

    public int rows() {
        return Stack.rows(newest);
    }

    /** Returns about how much memory the index takes. */
    public long bytes() {
        Stack stack = newest;
        return stack == null ? 0 : stack.bytes;
    }

    /** Writes an index that has rows. */
    public void write(Encoder out) {
        Stack stack = newest;
        if (stack == null) {
            throw new IllegalStateException("an empty index is not stored");
        }
        Run whole = stack.run;
        for (Stack older = stack.older; older != null; older = older.older) {
            whole = RunMerger.merge(older.run, whole);
        }
        whole.write(out);
    }
}
