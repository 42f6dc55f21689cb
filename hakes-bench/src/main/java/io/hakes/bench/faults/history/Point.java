package io.hakes.bench.faults.history;

/**
 * One version of a point.
 *
 * @param slot its place in its lane
 * @param written the version that upserted it, or one of the constants, which no version of a lane has
 * @param patched the version that has updated its metadata since, or 0
 */
public record Point(int slot, int written, int patched) {
    /** Stands for a point whose vector, document and metadata are not those of any one write. */
    public static final int GARBLED = -1;

    /** Stands for a point that was upserted with an expiry in the past. */
    public static final int EXPIRED = -2;

    /** Stands for a point that was written to another tenant than the one that has read it. */
    public static final int OF_ANOTHER_TENANT = -3;
}
