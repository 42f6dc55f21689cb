package io.hakes.index.rows;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/**
 * An open-addressing hash table that holds only slot numbers: the keys stay in the rows, and the caller compares them.
 * One thread writes, and any thread reads with no lock. Nothing is removed; compaction starts a new map.
 */
public final class SlotMap {
    /** What a lookup returns when it finds nothing. */
    public static final int ABSENT = -1;

    private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(int[].class);

    private final IntUnaryOperator hashOfSlot;
    /** Each cell holds its slot plus one, so that zero is empty. */
    private volatile int[] cells = new int[16];

    private int size;

    public SlotMap(IntUnaryOperator hashOfSlot) {
        this.hashOfSlot = hashOfSlot;
    }

    /** Spreads a value's bits over an int. */
    public static int mix(long value) {
        long mixed = (value ^ (value >>> 32)) * 0x9E3779B97F4A7C15L;
        return (int) (((mixed ^ (mixed >>> 29)) * 0x9E3779B97F4A7C15L) >>> 32);
    }

    public int find(int hash, IntPredicate matches) {
        int[] table = cells;
        for (int at = hash; ; at++) {
            int slot = (int) CELL.getAcquire(table, at & (table.length - 1)) - 1;
            if (slot == ABSENT || matches.test(slot)) {
                return slot;
            }
        }
    }

    /** Returns the slot that {@link #find} would try first, or {@link #ABSENT}. */
    public int guess(int hash) {
        int[] table = cells;
        return (int) CELL.getAcquire(table, hash & (table.length - 1)) - 1;
    }

    /** Adds {@code slot} in place of {@code replaced}, which has the same key or is {@link #ABSENT}. */
    public void put(int slot, int replaced) {
        if (replaced == ABSENT && ++size > cells.length / 4 * 3) {
            int[] grown = new int[Math.multiplyExact(cells.length, 2)];
            for (int cell : cells) {
                if (cell != 0) {
                    place(grown, cell - 1, ABSENT);
                }
            }
            cells = grown;
        }
        place(cells, slot, replaced);
    }

    public long bytes() {
        return (long) cells.length * Integer.BYTES;
    }

    private void place(int[] table, int slot, int replaced) {
        int at = hashOfSlot.applyAsInt(slot) & (table.length - 1);
        while (table[at] != replaced + 1) {
            at = (at + 1) & (table.length - 1);
        }
        CELL.setRelease(table, at, slot + 1);
    }
}
