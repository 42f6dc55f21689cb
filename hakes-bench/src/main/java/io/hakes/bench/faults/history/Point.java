package io.hakes.bench.faults.history;

/**
 * One version of a point.
 *
 * @param slot its place in its lane
 * @param written the version that upserted it, or {@link #GARBLED}
 * @param patched the version that has updated its metadata since, or 0
 */
public record Point(int slot, int written, int patched) {
    /** Stands for a point whose vector, document and metadata are not those of any one write. */
    public static final int GARBLED = -1;
}
