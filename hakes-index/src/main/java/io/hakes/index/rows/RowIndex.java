package io.hakes.index.rows;

import java.util.function.IntUnaryOperator;

/**
 * What a stage keeps on the heap, for the whole table, in order to search its rows. It is derived from the segments and
 * never stored. Only the table's writer changes it, while others search.
 *
 * @param <I> the implementing class
 */
public interface RowIndex<I extends RowIndex<I>> {

    /** Makes the index of a table that is new, or has just been opened. */
    @FunctionalInterface
    interface Factory<I> {
        I over(RowStore rows, int slots);
    }

    /** Takes in the row that has just been appended. */
    void add(RowStore rows, int slot);

    /**
     * Returns the index for the rows that a compaction has left. This one stays as it is, for older snapshots.
     *
     * @param slots how many rows are left
     * @param newSlot gives each row's slot from now on, or {@link SlotMap#ABSENT} if it has been dropped
     */
    I renumbered(RowStore rows, int slots, IntUnaryOperator newSlot);

    /** Does ahead of time whatever the first searches would have to do. Any thread may call this. */
    default void preload(RowStore rows) {}

    /** Returns the heap that it takes once it is fully loaded. */
    long heapBytes();

    /** Returns the heap to set aside for it, which is more if it grows by leaps. */
    default long reservedBytes(int slots) {
        return heapBytes();
    }
}
