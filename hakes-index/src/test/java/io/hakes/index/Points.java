package io.hakes.index;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;

/** Made-up points and their true neighbours. They test that the index is right, and say nothing of real recall. */
public final class Points {
    private Points() {}

    /** Points near an eight-dimensional subspace, all moved by {@code shift} in every dimension, then scaled. */
    public static float[][] correlated(int count, int dimension, float shift, float scale) {
        Random random = new Random(dimension);
        double[] mixing = random.doubles(8L * dimension, -1, 1).toArray();
        float[][] points = new float[count][dimension];
        for (float[] point : points) {
            double[] latent = random.doubles(8, -1, 1).toArray();
            for (int i = 0; i < dimension; i++) {
                double value = shift + random.nextDouble(-0.1, 0.1);
                for (int j = 0; j < 8; j++) {
                    value += latent[j] * mixing[8 * i + j];
                }
                point[i] = (float) (value * scale);
            }
        }
        return points;
    }

    /** The exact score, in doubles. */
    public static double score(Metric metric, float[] a, float[] b) {
        double dot = 0;
        double aa = 0;
        double bb = 0;
        double distance = 0;
        for (int i = 0; i < a.length; i++) {
            double x = a[i];
            double y = b[i];
            dot += x * y;
            aa += x * x;
            bb += y * y;
            distance += (x - y) * (x - y);
        }
        return switch (metric) {
            case COSINE -> dot / Math.sqrt(aa * bb);
            case DOT -> dot;
            case L2 -> Math.sqrt(distance);
        };
    }

    /** The indexes of the k closest points, closest first. */
    public static int[] nearest(Metric metric, float[][] points, float[] query, int k) {
        double[] scores = new double[points.length];
        for (int i = 0; i < points.length; i++) {
            scores[i] = score(metric, query, points[i]) * (metric == Metric.L2 ? 1 : -1);
        }
        return IntStream.range(0, points.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> scores[i]))
                .limit(k)
                .mapToInt(i -> i)
                .toArray();
    }

    public static float[][] reversed(float[][] points) {
        return Arrays.asList(points).reversed().toArray(float[][]::new);
    }
}
