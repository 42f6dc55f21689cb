package io.hakes.bench.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Points that are blended from a data set's own. They are made one piece at a time, so that they need not all be in
 * memory. The rows of each piece follow those of the one before.
 *
 * @param set where the points and the queries come from
 * @param pieces each returns the same points every time
 */
public record Blends(DataSet set, List<Supplier<float[][]>> pieces) {
    /** The weights of a blend. Their squares add up to one, so blends have the set's own mean and covariance. */
    public static final float OWN = 0.8f;

    public static final float OTHER = 0.6f;

    /** Returns the set followed by blended copies of it, {@code copies} times as many points in all. */
    public static Blends copies(DataSet set, int copies) {
        return of(set, copies, copy -> copy(set, copy));
    }

    /** Returns as many points as the set has, in equal shares from each of the copies. */
    public static Blends part(DataSet set, int copies) {
        long size = set.base().length;
        return of(
                set,
                copies,
                copy -> Arrays.copyOfRange(
                        copy(set, copy), (int) (size * copy / copies), (int) (size * (copy + 1) / copies)));
    }

    private static Blends of(DataSet set, int count, IntFunction<float[][]> piece) {
        return new Blends(
                set,
                IntStream.range(0, count)
                        .<Supplier<float[][]>>mapToObj(i -> () -> piece.apply(i))
                        .toList());
    }

    /** Copy 0 is the set itself. In any other, each point is blended with one drawn at random. */
    private static float[][] copy(DataSet set, int copy) {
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

    /** Returns the set with only its first queries, and their true neighbours among these points. */
    public DataSet answered(int queries, int k) {
        float[][] asked = Arrays.copyOf(set.queries(), queries);
        List<Integer> rows = new ArrayList<>();
        List<float[]> finalists = new ArrayList<>();
        int count = 0;
        for (Supplier<float[][]> piece : pieces) {
            float[][] points = piece.get();
            int first = count;
            count += points.length;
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

    /** Returns the weighted sum of two points, taken about the mean. */
    public static float[] blend(float[] own, float[] other, float[] mean) {
        float[] blend = new float[own.length];
        for (int i = 0; i < blend.length; i++) {
            blend[i] = mean[i] + OWN * (own[i] - mean[i]) + OTHER * (other[i] - mean[i]);
        }
        return blend;
    }
}
