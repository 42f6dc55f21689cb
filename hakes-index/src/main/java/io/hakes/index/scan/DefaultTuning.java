package io.hakes.index.scan;

import io.hakes.index.Tuning;
import io.hakes.index.params.Assignments;
import io.hakes.index.params.InsertParameters;

/** How hard to search an index on which nothing has been measured. */
public final class DefaultTuning {
    private DefaultTuning() {}

    /** A tuning for k results that errs on the side of recall. */
    public static Tuning of(InsertParameters parameters, int k) {
        return of(parameters.partitions(), parameters.assignments(), parameters.dimension(), k);
    }

    /** The same, for an index that is known only by its shape. */
    public static Tuning of(int partitions, int assignments, int dimension, int k) {
        double effort = Math.pow(Math.max(k, 10) / 10.0, 0.25) * 2 / Assignments.mean(assignments);
        int nprobe = (int) Math.ceil(2.5 * Math.sqrt(partitions) * effort);
        long candidates = 80 + 4L * k + lookalikes(partitions, dimension);
        return Tuning.of(Math.min(nprobe, partitions), Math.clamp(candidates, 1, Integer.MAX_VALUE));
    }

    /**
     * About how many points the codes cannot tell from a query's neighbours. Four bits for each of d dimensions make
     * 16^d cells, and the neighbours may lie in 2^d of them. This matters only up to about four dimensions.
     */
    private static int lookalikes(int partitions, int dimension) {
        // The inverse of the default number of partitions.
        double points = Math.max(40.0 * partitions, Math.pow(partitions / 8.0, 2));
        return (int) (2 * points / Math.pow(8, dimension));
    }
}
