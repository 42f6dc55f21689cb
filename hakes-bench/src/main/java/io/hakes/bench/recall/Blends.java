package io.hakes.bench.recall;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.data.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Makes more points from a set's own, one copy at a time. The rows of each copy follow those of the one before. */
final class Blends {
    /** The weights of a blend. Their squares add up to one, so blends have the set's own mean and covariance. */
    private static final float OWN = 0.8f;

    private static final float OTHER = 0.6f;

    private Blends() {}

    /** Copy 0 is the set itself. In any other, each point is blended with one drawn at random. */
    static float[][] copy(DataSet set, int copy) {
        float[][] base = set.base();
        if (copy == 0) {
            return base;
        }
        float[] mean = Vectors.mean(base);
        Random random = new Random(copy);
        return Arrays.stream(base)
                .map(own -> blend(own, base[random.nextInt(base.length)], mean))
                .toArray(float[][]::new);
    }

    /** Returns the set with only its first queries, and their true neighbours among all the copies. */
    static DataSet answered(DataSet set, int copies, int queries, int k) {
        float[][] asked = Arrays.copyOf(set.queries(), queries);
        List<Integer> rows = new ArrayList<>();
        List<float[]> finalists = new ArrayList<>();
        for (int copy = 0; copy < copies; copy++) {
            float[][] points = copy(set, copy);
            int first = copy * points.length;
            Arrays.stream(ExactNeighbours.find(set.metric(), points, asked, k))
                    .flatMapToInt(Arrays::stream)
                    .distinct()
                    .forEach(row -> {
                        rows.add(first + row);
                        finalists.add(points[row]);
                    });
        }
        int[][] neighbours = Arrays.stream(
                        ExactNeighbours.find(set.metric(), finalists.toArray(float[][]::new), asked, k))
                .map(nearest -> Arrays.stream(nearest).map(rows::get).toArray())
                .toArray(int[][]::new);
        return new DataSet(set.name(), set.metric(), set.base(), asked, List.of(), List.of(), neighbours);
    }

    private static float[] blend(float[] own, float[] other, float[] mean) {
        float[] blend = new float[own.length];
        for (int i = 0; i < blend.length; i++) {
            blend[i] = mean[i] + OWN * (own[i] - mean[i]) + OTHER * (other[i] - mean[i]);
        }
        return blend;
    }
}
