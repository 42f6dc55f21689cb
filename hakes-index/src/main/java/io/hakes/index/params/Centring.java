package io.hakes.index.params;

import io.hakes.index.Metric;

/**
 * Moves vectors to where the index works: around the origin and about one unit from it, whatever their magnitude and
 * however large the mean that they share. There, every metric is ranked by Euclidean distance. For unit vectors that
 * is the cosine's order; the dot product differs from it by a term of the stored vector alone, its {@link #lift}.
 *
 * @param mean the mean of the data, taken at unit length for the cosine
 * @param scale one over the typical distance from the mean
 * @param length the typical length of a stored vector
 */
public record Centring(Metric metric, float[] mean, double scale, double length) {
    /** Far outliers are drawn in to here, so that nothing computed from them overflows. */
    private static final float LIMIT = 1e6f;

    public int dimension() {
        return mean.length;
    }

    /** Writes a stored vector, centred, at {@code offset}. */
    public void point(float[] vector, float[] out, int offset) {
        centre(vector, metric == Metric.COSINE ? factorFor(vector, 1) : 1, out, offset);
    }

    /** Centres the stored vectors from {@code from} to {@code to} (exclusive) into the rows of a new matrix. */
    float[] points(float[][] vectors, int from, int to) {
        float[] centred = new float[(to - from) * dimension()];
        for (int i = from; i < to; i++) {
            point(vectors[i], centred, (i - from) * dimension());
        }
        return centred;
    }

    /** Writes a query, centred. Only its direction matters to the dot product, so it is given the data's length. */
    public void query(float[] vector, float[] out, int offset) {
        centre(vector, queryFactor(vector), out, offset);
    }

    /** What {@link #query} multiplies a vector by before it subtracts the mean. */
    public double queryFactor(float[] vector) {
        return metric == Metric.L2 ? 1 : factorFor(vector, length);
    }

    /** What to add to minus half the squared distance to rank a stored vector, as 2 q.x = |q|² + |x|² - |q - x|². */
    public float lift(float[] vector) {
        if (metric != Metric.DOT) {
            return 0;
        }
        return Math.clamp(
                (float) ((squaredLength(vector) - length * length) * scale * scale / 2), -LIMIT * LIMIT, LIMIT * LIMIT);
    }

    /** Computed in doubles, which hold the square of any float, and in four sums that do not wait for each other. */
    public static double squaredLength(float[] vector) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        int i = 0;
        for (; i < vector.length - 3; i += 4) {
            a += (double) vector[i] * vector[i];
            b += (double) vector[i + 1] * vector[i + 1];
            c += (double) vector[i + 2] * vector[i + 2];
            d += (double) vector[i + 3] * vector[i + 3];
        }
        for (; i < vector.length; i++) {
            a += (double) vector[i] * vector[i];
        }
        return (a + b) + (c + d);
    }

    private static double factorFor(float[] vector, double wantedLength) {
        double squared = squaredLength(vector);
        return squared == 0 ? 0 : wantedLength / Math.sqrt(squared);
    }

    private void centre(float[] vector, double factor, float[] out, int offset) {
        if (vector.length != mean.length) {
            throw new IllegalArgumentException("expected " + mean.length + " dimensions, but got " + vector.length);
        }
        for (int i = 0; i < vector.length; i++) {
            float value = (float) ((vector[i] * factor - mean[i]) * scale);
            out[offset + i] = Math.max(-LIMIT, Math.min(LIMIT, value));
        }
    }
}
