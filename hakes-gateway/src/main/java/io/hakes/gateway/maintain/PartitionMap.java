package io.hakes.gateway.maintain;

import io.hakes.index.build.Sample;
import io.hakes.index.params.InsertParameters;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Assigns partitions to refine shards for the {@code ivf} sharding policy.
 *
 * <p>Balancing by size alone would scatter neighbouring partitions, and a search would still touch every shard. So the
 * partitions are bisected recursively. Each cut is across the direction in which they spread most, and divides their
 * weight in the same ratio as it divides the shards.
 */
public final class PartitionMap {
    private static final int POWER_ITERATIONS = 12;

    /** A partition, the mean of its sampled vectors, and how many there were. */
    private record Cell(int partition, double[] centre, int weight) {}

    private PartitionMap() {}

    static int[] of(InsertParameters parameters, Sample sample, int shards) {
        double[][] centres = new double[parameters.partitions()][parameters.dimension()];
        int[] weights = new int[parameters.partitions()];
        for (int batch = 0; batch < sample.batches(); batch++) {
            float[][] vectors = sample.batch().apply(batch);
            int[] assigned = parameters.partitionsOf(vectors, 0, vectors.length);
            for (int i = 0; i < vectors.length; i++) {
                double[] centre = centres[assigned[i]];
                int seen = ++weights[assigned[i]];
                for (int d = 0; d < centre.length; d++) {
                    centre[d] += (vectors[i][d] - centre[d]) / seen;
                }
            }
        }
        return of(centres, weights, shards);
    }

    /** Computes the map from the centroids and the number of points in each partition, for callers with no sample. */
    public static int[] of(InsertParameters parameters, int[] sizes, int shards) {
        float[] centroids = parameters.centroids().values();
        int width = parameters.centroids().width();
        double[][] centres = new double[sizes.length][];
        Arrays.setAll(
                centres,
                p -> IntStream.range(0, width)
                        .mapToDouble(d -> centroids[p * width + d])
                        .toArray());
        return of(centres, sizes, shards);
    }

    static int[] of(double[][] centres, int[] weights, int shards) {
        int partitions = weights.length;
        int[] map = new int[partitions];
        // Where a partition with no sample goes matters little.
        Arrays.setAll(map, partition -> partition % shards);
        split(
                IntStream.range(0, partitions)
                        .filter(p -> weights[p] > 0)
                        .mapToObj(p -> new Cell(p, centres[p], weights[p]))
                        .toList(),
                0,
                shards,
                map);
        return map;
    }

    private static void split(List<Cell> cells, int firstShard, int shards, int[] map) {
        if (shards == 1 || cells.size() <= 1) {
            cells.forEach(cell -> map[cell.partition()] = firstShard);
            return;
        }
        double[] axis = widestAxis(cells);
        double[] place = new double[map.length];
        cells.forEach(cell -> place[cell.partition()] = dot(cell.centre(), axis));
        List<Cell> sorted = cells.stream()
                .sorted(Comparator.comparingDouble(cell -> place[cell.partition()]))
                .toList();
        int left = shards / 2;
        double room = cells.stream().mapToDouble(Cell::weight).sum() * left / shards;
        int cut = 0;
        while (room > sorted.get(cut).weight() / 2.0) {
            room -= sorted.get(cut++).weight();
        }
        split(sorted.subList(0, cut), firstShard, left, map);
        split(sorted.subList(cut, sorted.size()), firstShard + left, shards - left, map);
    }

    /** Finds the first principal component by power iteration. */
    private static double[] widestAxis(List<Cell> cells) {
        int dimension = cells.getFirst().centre().length;
        double[] axis = new SplittableRandom(1).doubles(dimension, -1, 1).toArray();
        for (int round = 0; round < POWER_ITERATIONS; round++) {
            double[] along = new double[cells.size()];
            for (int i = 0; i < along.length; i++) {
                along[i] = dot(cells.get(i).centre(), axis);
            }
            double mean = Arrays.stream(along).average().orElseThrow();
            double[] next = new double[dimension];
            for (int i = 0; i < along.length; i++) {
                for (int d = 0; d < dimension; d++) {
                    next[d] += (along[i] - mean) * cells.get(i).centre()[d];
                }
            }
            double length = Math.sqrt(dot(next, next));
            if (length == 0) {
                break;
            }
            Arrays.setAll(axis, d -> next[d] / length);
        }
        return axis;
    }

    private static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int d = 0; d < a.length; d++) {
            sum += a[d] * b[d];
        }
        return sum;
    }
}
