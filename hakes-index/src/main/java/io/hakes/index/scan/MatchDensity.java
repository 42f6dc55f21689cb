package io.hakes.index.scan;

/**
 * Tells which partitions hold too few of a filter's matches to be worth scanning. The chance of finding a neighbour in
 * a partition grows with its matches, and falls with its distance. The reach marks where that chance becomes too small
 * for a partition with the usual density of matches, so a much sparser one must lie well within the reach. Under a
 * filter that has nothing to do with the vectors, all are about equally dense, and next to none is passed over. Scratch
 * space.
 */
final class MatchDensity {
    /** At the very end of the reach, a partition must have this share of the usual density. */
    private static final double SHARE_AT_THE_END = 0.5;

    /** So many margins further in, the density that is asked for has fallen by a factor of e. */
    private static final double MARGINS_TO_FALL = 3;

    /** The usual density is that around the mean match so far: the sum of their densities over their number. */
    private double densities;

    private long matches;

    void reset() {
        densities = 0;
        matches = 0;
    }

    /**
     * Takes note of a partition, and tells whether to scan it.
     *
     * @param depth how far within the reach it lies, in margins
     */
    boolean isWorthScanning(int matching, int size, float depth) {
        if (matching == 0) {
            return false;
        }
        double density = (double) matching / size;
        densities += matching * density;
        matches += matching;
        return density >= SHARE_AT_THE_END * Math.exp(-depth / MARGINS_TO_FALL) * densities / matches;
    }
}
