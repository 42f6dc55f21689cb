package io.hakes.index.rows;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;

/**
 * An open-addressing hash table that holds only slot numbers: the keys stay in the rows, and the caller compares them.
 * The bits of a cell that a slot does not need hold some of the hash, so a lookup seldom reads a row that is not the
 * one it wants. A map does not grow: when it is full, its owner fills a new one from the rows.
 *
 * <p>One thread writes, and any thread reads with no lock.
 */
public final class SlotMap {

    /** What a lookup returns when it finds nothing. */
    public static final int ABSENT = -1;

    /** The most that a map takes for each entry, which it does when it has just been made. */
    public static final int MOST_BYTES_PER_ENTRY = 13;

    private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(int[].class);

    private static final int EMPTY = 0;

    /** The cell of a dropped row, which lookups must probe past. */
    private static final int REMOVED = 1;

    /** What is added to a slot, to tell it from those two. */
    private static final int BIAS = 2;

    private static final int MOST_CELLS = 1 << 30;

    private final int[] cells;
    private final int slotMask;
    private int used;

    /** Makes an empty map with room for more than so many entries, whose slots are below {@code slots} so far. */
    public SlotMap(int entries, int slots) {
        cells = new int[cellsFor(entries)];
        slotMask = (int) Math.min(Integer.MAX_VALUE, 2 * Long.highestOneBit(2L * Math.max(slots, cells.length)) - 1);
    }

    private SlotMap(int[] cells, int slotMask, int used) {
        this.cells = cells;
        this.slotMask = slotMask;
        this.used = used;
    }

    /** Returns a map of the slots from 0 up to {@code slots}, each under the {@link #mix} of its key. */
    public static SlotMap ofKeys(int slots, IntToLongFunction key) {
        SlotMap map = new SlotMap(slots, slots);
        for (int slot = 0; slot < slots; slot++) {
            map.put(mix(key.applyAsLong(slot)), slot, ABSENT);
        }
        return map;
    }

    /**
     * Returns the memory to set aside for a map of this size and so many entries, so that its doubling is no surprise.
     */
    public static long reservedBytes(long heapBytes, int entries) {
        return Math.max(heapBytes, (long) entries * MOST_BYTES_PER_ENTRY);
    }

    /** Spreads a value's bits over an int. */
    public static int mix(long value) {
        long mixed = (value ^ (value >>> 32)) * 0x9E3779B97F4A7C15L;
        return (int) (((mixed ^ (mixed >>> 29)) * 0x9E3779B97F4A7C15L) >>> 32);
    }

    public int find(int hash, IntPredicate matches) {
        for (int at = hash; ; at++) {
            int cell = (int) CELL.getAcquire(cells, at & (cells.length - 1));
            if (cell == EMPTY) {
                return ABSENT;
            }
            if (cell != REMOVED && ((cell ^ hash) & ~slotMask) == 0 && matches.test(slotOf(cell))) {
                return slotOf(cell);
            }
        }
    }

    /** Returns the slot in the cell that {@link #find} would try first, or a negative number if there is none. */
    public int guess(int hash) {
        return slotOf((int) CELL.getAcquire(cells, hash & (cells.length - 1)));
    }

    public boolean hasRoomFor(int slot) {
        return used < cells.length / 4 * 3 && slot <= slotMask - BIAS;
    }

    /** Tells whether a new map for so many entries would be much smaller than this one. */
    public boolean isTooLargeFor(int entries) {
        return cells.length / 4 >= cellsFor(entries);
    }

    /** Adds {@code slot} in place of {@code replaced}, which has the same key or is {@link #ABSENT}. */
    public void put(int hash, int slot, int replaced) {
        int wanted = replaced == ABSENT ? EMPTY : cellOf(hash, replaced);
        int at = hash & (cells.length - 1);
        while (cells[at] != wanted) {
            at = (at + 1) & (cells.length - 1);
        }
        used += replaced == ABSENT ? 1 : 0;
        CELL.setRelease(cells, at, cellOf(hash, slot));
    }

    /** Returns a copy with each slot changed, or removed where the new one is {@link #ABSENT}. Reads no row. */
    public SlotMap renumbered(IntUnaryOperator newSlot) {
        int[] copy = cells.clone();
        for (int at = 0; at < copy.length; at++) {
            if (slotOf(copy[at]) >= 0) {
                int slot = newSlot.applyAsInt(slotOf(copy[at]));
                copy[at] = slot == ABSENT ? REMOVED : cellOf(copy[at], slot);
            }
        }
        return new SlotMap(copy, slotMask, used);
    }

    public long heapBytes() {
        return (long) cells.length * Integer.BYTES;
    }

    /** At most five eighths are in use at first, so that a good many entries fit before the map is full. */
    private static int cellsFor(int entries) {
        return Math.clamp(2 * Long.highestOneBit(entries * 8L / 5), 16, MOST_CELLS);
    }

    private int cellOf(int hash, int slot) {
        return (hash & ~slotMask) | (slot + BIAS);
    }

    private int slotOf(int cell) {
        return (cell & slotMask) - BIAS;
    }
}
