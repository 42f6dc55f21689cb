package io.hakes.index.scan;

/** Where {@link CodePartitions} finds the codes of a partition that it has not loaded. */
public interface StoredCodes {

    /** Returns the slots of a partition, in order. */
    int[] slotsIn(int partition);

    byte[] code(int slot);
}
