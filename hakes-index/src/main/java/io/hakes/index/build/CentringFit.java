package io.hakes.index.build;

import io.hakes.index.Metric;
import io.hakes.index.params.Centring;
import io.hakes.index.task.YieldPoint;
import java.util.stream.IntStream;

/** Finds the mean and the spread of some raw vectors. */
final class CentringFit {
    /** A vector this many times longer than nearly all others would set every parameter by itself. */
    private static final double OUTLIER = 100;

    private CentringFit() {}

    /**
     * Returns the squared length past which a vector is a far outlier. Those are indexed like any vector; they just do
     * not shape the index.
     */
    static double outlierLimit(Metric metric, Matrix vectors) {
        double[] squares = IntStream.range(0, vectors.rows())
                .mapToDouble(row -> Centring.squaredLength(vectors.row(row)))
                .sorted()
                .toArray();
        double limit = squares[(int) (squares.length * 0.99)] * OUTLIER * OUTLIER;
        return metric == Metric.COSINE || limit == 0 ? Double.POSITIVE_INFINITY : limit;
    }

    /** Fits to the given rows of a matrix. */
    static Centring fit(Metric metric, Matrix vectors, int[] rows) {
        double[] factors = new double[rows.length];
        double[] sum = new double[vectors.columns()];
        double squares = 0;
        for (int n = 0; n < rows.length; n++) {
            YieldPoint.reach();

            float[] vector = vectors.row(rows[n]);
            double square = Centring.squaredLength(vector);
            factors[n] = metric == Metric.COSINE && square > 0 ? 1 / Math.sqrt(square) : 1;
            squares += square;
            for (int i = 0; i < sum.length; i++) {
                sum[i] += vector[i] * factors[n];
            }
        }
        float[] mean = new float[sum.length];
        for (int i = 0; i < sum.length; i++) {
            mean[i] = (float) (sum[i] / rows.length);
        }
        double deviations = 0;
        for (int n = 0; n < rows.length; n++) {
            YieldPoint.reach();

            float[] vector = vectors.row(rows[n]);
            for (int i = 0; i < mean.length; i++) {
                double deviation = vector[i] * factors[n] - mean[i];
                deviations += deviation * deviation;
            }
        }
        double length = metric == Metric.COSINE || squares == 0 ? 1 : Math.sqrt(squares / rows.length);
        double spread = Math.sqrt(deviations / rows.length);
        // A spread below the precision of a float is rounding, not data: all the points are the same.
        return new Centring(metric, mean, 1 / (spread > 1e-7 * length ? spread : length), length);
    }
}
