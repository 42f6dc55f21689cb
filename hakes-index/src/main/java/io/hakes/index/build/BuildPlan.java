package io.hakes.index.build;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.task.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * The shape of an index to be built. {@link #of} chooses one from the size of the data.
 *
 * @param dimension the length of a full vector
 * @param reducedDimension the paper's d_r
 * @param partitions how many partitions to make; fewer are made if the sample turns out smaller than this
 * @param assignments the most partitions that hold one vector: 1 as in the paper, 2 or 3
 * @param sampleSize how many vectors, drawn at random, the builder wants
 */
public record BuildPlan(int dimension, int reducedDimension, int partitions, int assignments, int sampleSize) {
    /** The most that the scan's 16-bit sums allow. */
    public static final int MAX_REDUCED_DIMENSION = 4 * Kernels.MAX_CODE_BYTES;

    /** This is about four million points. Beyond it, the heap that a third partition takes counts for more. */
    private static final int MOST_PARTITIONS_FOR_THREE = 1 << 14;

    private static final int MAX_DIMENSION = 1 << 26;

    private static final int MAX_PARTITIONS = 1 << 15;
    private static final int SAMPLES_PER_PARTITION = 32;
    private static final int SAMPLES_FOR_CODEBOOK = 20_000;

    /** Smaller partitions would leave most of each block of codes empty. */
    private static final int MIN_POINTS_PER_PARTITION = 40;

    public BuildPlan {
        requireWithin("dimension", dimension, MAX_DIMENSION);
        requireWithin("reducedDimension", reducedDimension, Math.min(dimension, MAX_REDUCED_DIMENSION));
        requireWithin("partitions", partitions, MAX_PARTITIONS);
        requireWithin("assignments", assignments, 3);
        requireWithin("sampleSize", sampleSize, Integer.MAX_VALUE);
    }

    /** Plans for this many points. A null is given a default, and a value too large to be met is lowered. */
    public static BuildPlan of(
            long points, int dimension, @Nullable Integer reducedDimension, @Nullable Integer partitions) {
        if (points < 1) {
            throw new IllegalArgumentException("an index cannot be built from no points");
        }
        requireWithin("dimension", dimension, MAX_DIMENSION);
        int reduced = reducedDimension != null ? reducedDimension : Math.clamp(dimension / 16 * 4L, 192, 512);
        // The sample is held in reduced form.
        int fitting = Workspace.FLOATS / Math.clamp(Math.min(reduced, dimension), 16, MAX_REDUCED_DIMENSION);
        int available = (int) Math.min(points, fitting);
        long wanted = partitions != null ? partitions : defaultPartitions(points, available);
        int count = (int) Math.min(wanted, Math.min(available, MAX_PARTITIONS));
        return new BuildPlan(
                dimension,
                Math.min(reduced, Math.min(dimension, MAX_REDUCED_DIMENSION)),
                count,
                assignmentsFor(count),
                Math.min(available, Math.max(SAMPLES_FOR_CODEBOOK, SAMPLES_PER_PARTITION * count)));
    }

    /** Returns the most partitions that hold one vector, unless the paper's layout is asked for. */
    public static int assignmentsFor(int partitions) {
        return partitions <= MOST_PARTITIONS_FOR_THREE ? 3 : 2;
    }

    /** Returns a plan that puts each vector in at most so many partitions. */
    public BuildPlan withAssignments(int most) {
        return new BuildPlan(dimension, reducedDimension, partitions, most, sampleSize);
    }

    /** The paper's layout, with each vector in one partition: less memory, and more to scan for the same recall. */
    public BuildPlan withSingleAssignment() {
        return withAssignments(1);
    }

    /** Ranking centroids costs in proportion to their number and scanning in inverse, so the best grows as a root. */
    private static long defaultPartitions(long points, int available) {
        long affordable = Math.min(points / MIN_POINTS_PER_PARTITION, available / 8);
        return Math.max(1, Math.min(Math.round(8 * Math.sqrt((double) points)), affordable));
    }

    private static void requireWithin(String name, int value, int most) {
        if (value < 1 || value > most) {
            throw new IllegalArgumentException(name + " must be from 1 to " + most + ", but is " + value);
        }
    }
}
