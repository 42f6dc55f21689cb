package io.hakes.index.params;

import io.hakes.index.kernel.Kernels;

/**
 * Adds up the members of partitions to find their centres. For one thread.
 *
 * <p>In many dimensions a mean is much shorter than what it averages, and the vaguest partitions, being shortest, would
 * be near to everything. So each mean is stretched to the mean length of its members. That is spherical k-means for
 * vectors of one length, and plain k-means where partitions are tight.
 */
public final class CentroidSums {
    private final int width;
    private final float[] sums;
    private final double[] lengths;
    private final double[] lifts;
    private final int[] members;

    public CentroidSums(int partitions, int width) {
        this.width = width;
        this.sums = new float[partitions * width];
        this.lengths = new double[partitions];
        this.lifts = new double[partitions];
        this.members = new int[partitions];
    }

    /** Adds the reduced vector at {@code offset} to a partition. */
    public void add(int partition, float[] rows, int offset, float lift) {
        for (int i = 0; i < width; i++) {
            sums[partition * width + i] += rows[offset + i];
        }
        lengths[partition] += length(rows, offset);
        lifts[partition] += lift;
        members[partition]++;
    }

    public int members(int partition) {
        return members[partition];
    }

    /** The centres. A partition without members keeps the one that it has in {@code previous}. */
    public Centroids centroids(Centroids previous) {
        Centroids result =
                new Centroids(previous.values().clone(), previous.lifts().clone());
        for (int p = 0; p < members.length; p++) {
            if (members[p] > 0) {
                double length = length(sums, p * width);
                double factor = length == 0 ? 0 : lengths[p] / members[p] / length;
                for (int i = p * width; i < (p + 1) * width; i++) {
                    result.values()[i] = (float) (sums[i] * factor);
                }
                result.lifts()[p] = (float) (lifts[p] / members[p]);
            }
        }
        return result;
    }

    private double length(float[] rows, int offset) {
        return Math.sqrt(Kernels.get().dot(rows, offset, rows, offset, width));
    }
}
