package io.hakes.index.params;

/**
 * How many partitions hold a vector. Searches mostly miss the vectors that are far from every centroid, so a third
 * partition is spent on those alone.
 *
 * @param most 1 as in the paper, 2, or 3
 * @param farResidual with 3, the squared distance from its nearest centroid above which a vector gets a third
 */
public record Assignments(int most, float farResidual) {
    public static final Assignments ONE = new Assignments(1, 0);

    public Assignments {
        if (most < 1 || most > 3) {
            throw new IllegalArgumentException("a vector cannot be assigned to " + most + " partitions");
        }
    }

    /** Returns how many partitions hold a vector on average, when at most so many do. About half get a third. */
    public static double mean(int most) {
        return Math.min(most, 2.5);
    }

    int count(float squaredResidual) {
        return most == 3 && squaredResidual <= farResidual ? 2 : most;
    }
}
