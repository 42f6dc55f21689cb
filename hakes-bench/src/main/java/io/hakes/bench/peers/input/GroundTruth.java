package io.hakes.bench.peers.input;

import static io.hakes.bench.peers.input.MappedPoints.K;

import io.hakes.bench.data.ExactNeighbours;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Computes recall by distance and not by row, so that a point as near as the tenth neighbour counts as a hit.
 *
 * @param nearest for each query, the rows of its ten nearest points
 * @param indexed how many rows the index holds; no other row is a hit
 */
public record GroundTruth(MappedPoints points, float[][] queries, int[][] nearest, int indexed) {
    /** Distances this close, as a share of their size, differ by no more than a float's rounding. */
    private static final double TIE = 1e-6;

    /** Recall10@10. A row that a search repeats counts once. */
    public double recall(int[][] answers) {
        long hits = 0;
        for (int q = 0; q < queries.length; q++) {
            float[] query = queries[q];
            double tenth = distance(query, nearest[q][K - 1]);
            hits += Arrays.stream(answers[q], 0, K)
                    .distinct()
                    .filter(row -> row >= 0 && row < indexed && distance(query, row) <= tenth + TIE * Math.abs(tenth))
                    .count();
        }
        return (double) hits / (K * queries.length);
    }

    /** The truth once the next {@code count} rows have been inserted. */
    public GroundTruth after(int count) {
        int[][] added =
                ExactNeighbours.find(points.shape().metric(), points.vectors(indexed, indexed + count), queries, K);
        int[][] merged = new int[queries.length][];
        Arrays.setAll(
                merged,
                q -> IntStream.concat(
                                Arrays.stream(nearest[q]),
                                Arrays.stream(added[q]).map(row -> indexed + row))
                        .boxed()
                        .sorted((a, b) -> Double.compare(distance(queries[q], a), distance(queries[q], b)))
                        .limit(K)
                        .mapToInt(row -> row)
                        .toArray());
        return new GroundTruth(points, queries, merged, indexed + count);
    }

    private double distance(float[] query, int row) {
        float[] vector = points.vector(row);
        boolean euclidean = points.shape().euclidean();
        double sum = 0;
        for (int d = 0; d < query.length; d++) {
            double q = query[d];
            sum += euclidean ? (q - vector[d]) * (q - vector[d]) : -q * vector[d];
        }
        return sum;
    }
}
