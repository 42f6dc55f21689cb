package io.hakes.bench.data;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The true neighbours among blended points, found with none of the index's code. A query's dot product with a blend is
 * the same blend of its dot products with the two parents and the mean, so every point is scored in a few operations.
 * The best are then made and ranked again by {@link ExactNeighbours}, so that rounding cannot change the result.
 */
public final class BlendedNeighbours {
    /** The queries that are scored in one pass over the points. */
    private static final int BLOCK = 64;

    private static final int FINALISTS_PER_NEIGHBOUR = 3;

    private final BlendedPoints points;
    private final float[] squares;

    /** A higher score is closer, whatever the metric. */
    private record Finalist(int row, float score) {}

    private BlendedNeighbours(BlendedPoints points) {
        this.points = points;
        squares = new float[points.size()];
        IntStream.range(0, squares.length).parallel().forEach(row -> {
            float[] vector = points.vector(row);
            squares[row] = (float) Vectors.dot(vector, vector);
        });
    }

    /** For each query, the {@code k} nearest rows, closest first. Uses all cores. */
    public static int[][] find(BlendedPoints points, float[][] queries, int k) {
        BlendedNeighbours search = new BlendedNeighbours(points);
        return Arrays.stream(queries).gather(Gatherers.windowFixed(BLOCK)).toList().parallelStream()
                .flatMap(block -> search.scan(block, k))
                .toArray(int[][]::new);
    }

    private Stream<int[]> scan(List<float[]> queries, int k) {
        float[][] columns = transpose(queries);
        float[][] dots = Arrays.stream(points.set().base())
                .map(vector -> multiply(vector, columns))
                .toArray(float[][]::new);
        float[] meanDots = multiply(points.mean(), columns);
        List<PriorityQueue<Finalist>> best = queries.stream()
                .map(_ -> new PriorityQueue<>(Comparator.comparingDouble(Finalist::score)))
                .toList();
        float[] toBeat = new float[queries.size()];
        Arrays.fill(toBeat, Float.NEGATIVE_INFINITY);
        for (int row = 0; row < squares.length; row++) {
            float[] rowDots = points.isBlend(row)
                    ? Blends.blend(dots[points.own(row)], dots[points.other(row)], meanDots)
                    : dots[row];
            float scale = scale(row);
            float shift = shift(row);
            for (int query = 0; query < toBeat.length; query++) {
                float score = scale * rowDots[query] + shift;
                if (score > toBeat[query]) {
                    PriorityQueue<Finalist> heap = best.get(query);
                    heap.add(new Finalist(row, score));
                    if (heap.size() > FINALISTS_PER_NEIGHBOUR * k) {
                        toBeat[query] = heap.remove().score();
                    }
                }
            }
        }
        return IntStream.range(0, queries.size()).mapToObj(query -> rank(queries.get(query), best.get(query), k));
    }

    private float scale(int row) {
        return switch (points.set().metric()) {
            case COSINE -> (float) (1 / Math.sqrt(squares[row]));
            case DOT, L2 -> 1;
        };
    }

    private float shift(int row) {
        return switch (points.set().metric()) {
            case COSINE, DOT -> 0;
            case L2 -> -squares[row] / 2;
        };
    }

    private int[] rank(float[] query, PriorityQueue<Finalist> finalists, int k) {
        int[] rows = finalists.stream().mapToInt(Finalist::row).sorted().toArray();
        float[][] vectors = IntStream.of(rows).mapToObj(points::vector).toArray(float[][]::new);
        return IntStream.of(ExactNeighbours.find(points.set().metric(), vectors, new float[][] {query}, k)[0])
                .map(place -> rows[place])
                .toArray();
    }

    private static float[][] transpose(List<float[]> queries) {
        float[][] columns = new float[queries.getFirst().length][queries.size()];
        for (int query = 0; query < queries.size(); query++) {
            for (int d = 0; d < columns.length; d++) {
                columns[d][query] = queries.get(query)[d];
            }
        }
        return columns;
    }

    private static float[] multiply(float[] vector, float[][] columns) {
        float[] dots = new float[columns[0].length];
        for (int d = 0; d < vector.length; d++) {
            float[] column = columns[d];
            for (int query = 0; query < dots.length; query++) {
                dots[query] += vector[d] * column[query];
            }
        }
        return dots;
    }
}
