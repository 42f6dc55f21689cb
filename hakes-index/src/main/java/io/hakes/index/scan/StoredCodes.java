package io.hakes.index.scan;

import java.lang.foreign.MemorySegment;

/**
 * The codes as their rows hold them. Partitions are loaded from here, and a {@link GatheredScan} reads them in place.
 */
public interface StoredCodes {

    /** Returns the slots of a partition, in order. */
    int[] slotsIn(int partition);

    byte[] code(int slot);

    /**
     * Finds the memory that holds the code of each of the first slots, which must be in order, and its offset there.
     */
    void locate(int[] slots, int count, MemorySegment[] memories, long[] offsets);
}
