package io.hakes.index.scan;

import java.util.Arrays;

/** A set of slots, by linear probing, that is cheap to empty. Cells hold the slot plus one; zero is free. */
final class SlotSet {
    private static final int USUAL_CAPACITY = 1024;

    private int[] cells = new int[USUAL_CAPACITY];
    private int size;

    void clear() {
        // Searches differ in size, so a table that the last one hardly used is kept, unless it is slow to wipe.
        if (cells.length > Math.clamp(16L * size, 4 * USUAL_CAPACITY, 32 * USUAL_CAPACITY)) {
            cells = new int[4 * USUAL_CAPACITY];
        } else {
            Arrays.fill(cells, 0);
        }
        size = 0;
    }

    int size() {
        return size;
    }

    /** Adds a slot, and returns whether it is new. */
    boolean add(int slot) {
        int at = find(slot + 1);
        if (cells[at] != 0) {
            return false;
        }
        cells[at] = slot + 1;
        if (++size > cells.length / 2) {
            int[] old = cells;
            cells = new int[2 * old.length];
            for (int cell : old) {
                if (cell != 0) {
                    cells[find(cell)] = cell;
                }
            }
        }
        return true;
    }

    private int find(int cell) {
        int mask = cells.length - 1;
        int at = (cell * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(mask);
        while (cells[at] != 0 && cells[at] != cell) {
            at = (at + 1) & mask;
        }
        return at;
    }
}
