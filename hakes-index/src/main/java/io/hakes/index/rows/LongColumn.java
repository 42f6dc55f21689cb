package io.hakes.index.rows;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * A long for each slot, zero until set, in pages so that growth copies no values. A page of zeros takes no room. One
 * thread writes; any thread may read a slot that has been published to it.
 */
final class LongColumn {
    static final int PAGE_SHIFT = 12;

    private static final int PAGE_SIZE = 1 << PAGE_SHIFT;
    private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);

    private static final long[] ZEROS = new long[PAGE_SIZE];

    private volatile long[][] pages = {ZEROS};
    private int ownPages;

    long get(int slot) {
        return (long) CELL.getOpaque(pages[slot >>> PAGE_SHIFT], slot & (PAGE_SIZE - 1));
    }

    /** Sets a slot that is in use, or the next one. */
    @SuppressWarnings("ReferenceEquality") // it is the one shared page that must not be written
    void set(int slot, long value) {
        int page = slot >>> PAGE_SHIFT;
        if (page == pages.length) {
            long[][] grown = Arrays.copyOf(pages, 2 * page);
            Arrays.fill(grown, page, grown.length, ZEROS);
            pages = grown;
        }
        if (pages[page] == ZEROS) {
            if (value == 0) {
                return;
            }
            // A reader that races with this sees zeros in either page.
            pages[page] = new long[PAGE_SIZE];
            ownPages++;
        }
        CELL.setOpaque(pages[page], slot & (PAGE_SIZE - 1), value);
    }

    long bytes() {
        return (long) ownPages * PAGE_SIZE * Long.BYTES;
    }
}
