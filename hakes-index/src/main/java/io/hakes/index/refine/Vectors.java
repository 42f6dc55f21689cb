package io.hakes.index.refine;

import io.hakes.index.Metric;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.params.Centring;

/** What makes a vector fit to be stored or searched for. */
public final class Vectors {
    public static final int MAX_DIMENSION = 16_384;

    /** Keeps every dot product and squared distance within a float. */
    private static final double MAX_NORM = 1e18;

    private Vectors() {}

    /** Throws an {@link IllegalArgumentException} whose message goes on from the word "vector". */
    public static void check(float[] vector, int dimension, Metric metric) {
        if (vector.length != dimension) {
            throw new IllegalArgumentException("vector has " + vector.length + " dimensions, not " + dimension);
        }
        // A sum in floats is several times quicker, and settles it for any vector that is far from both limits.
        float roughSquare = Kernels.get().dot(vector, 0, vector, 0, dimension);
        if (roughSquare > 0 && roughSquare < MAX_NORM) {
            return;
        }
        double norm = norm(vector);
        for (int i = 0; !Double.isFinite(norm) && i < dimension; i++) {
            if (!Float.isFinite(vector[i])) {
                throw new IllegalArgumentException("vector[" + i + "] is " + vector[i] + ", not a finite float32");
            }
        }
        if (norm > MAX_NORM) {
            throw new IllegalArgumentException("vector is too long: its norm is above the limit of " + MAX_NORM);
        }
        if (norm == 0 && metric == Metric.COSINE) {
            throw new IllegalArgumentException("vector is zero, which has no cosine similarity");
        }
    }

    static double norm(float[] vector) {
        return Math.sqrt(Centring.squaredLength(vector));
    }
}
