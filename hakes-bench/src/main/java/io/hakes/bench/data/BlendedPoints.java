package io.hakes.bench.data;

import java.util.Random;

/**
 * Many more points than a data set has, each computed on demand. The first rows are the set's own, and every later row
 * is a {@link Blends blend} of two of them. Each pass over the set pairs a point with the one at a different random
 * offset, so no two rows are equal.
 */
public final class BlendedPoints {
    private final DataSet set;
    private final int size;
    private final float[] mean;
    private final int[] distances;

    public BlendedPoints(DataSet set, int size) {
        int base = set.base().length;
        int passes = Math.ceilDiv(size, base);
        if (passes >= base) {
            throw new IllegalArgumentException(base + " points are too few to make " + size + " blends");
        }
        this.set = set;
        this.size = size;
        mean = Vectors.mean(set.base());
        distances = new Random(1).ints(1, base).distinct().limit(passes).toArray();
    }

    public DataSet set() {
        return set;
    }

    public int size() {
        return size;
    }

    float[] mean() {
        return mean;
    }

    public float[] vector(int row) {
        float[][] base = set.base();
        return isBlend(row) ? Blends.blend(base[own(row)], base[other(row)], mean) : base[row];
    }

    boolean isBlend(int row) {
        return row >= set.base().length;
    }

    /** Returns the row of the set that has the greater weight in a blend. */
    public int own(int row) {
        return row % set.base().length;
    }

    /** Returns the row of the set that has the lesser weight in a blend. */
    int other(int row) {
        return (own(row) + distances[row / set.base().length]) % set.base().length;
    }
}
