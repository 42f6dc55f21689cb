package io.hakes.index.params;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;

/**
 * Chooses the partitions of reduced vectors: a shortlist by INT8 centroids, and then by exact ones. Immutable.
 *
 * <p>The second partition follows SOAR (Sun et al., NeurIPS 2023). A query misses a vector's first partition when it
 * lies along the vector's residual, so the second is one that is close and whose residual points another way.
 */
public final class Assigner {
    /** The second partition is one of this many nearest. */
    private static final int SHORTLIST = 24;
    /** How much it counts against a second partition that its residual points the way of the first's: SOAR's lambda. */
    private static final double PARALLEL_PENALTY = 3;

    /** With one assignment, this many make up for the rounding of the INT8 scores. */
    private static final int SINGLE_SHORTLIST = 3;
    /** Rows that share a pass over the centroids. */
    private static final int GROUP = 8;

    private final Kernels kernels = Kernels.get();
    private final float[] centroids;
    private final int width;
    private final Int8Centroids rough;
    private final float[] halfSquares;

    /** Takes the centroids row by row. They must not change while this is in use. */
    public Assigner(float[] centroids, int width) {
        this.centroids = centroids;
        this.width = width;
        this.rough = new Int8Centroids(new Centroids(centroids, new float[centroids.length / width]));
        this.halfSquares = new float[centroids.length / width];
        for (int p = 0; p < halfSquares.length; p++) {
            halfSquares[p] = kernels.dot(centroids, p * width, centroids, p * width, width) / 2;
        }
    }

    /**
     * Assigns the rows from {@code from} to {@code to} (exclusive). Row r's partitions are written from {@code out[r *
     * assignments]} on; {@code assignments} is 1, or 2 if there are at least two centroids.
     */
    public void assign(float[] rows, int from, int to, int assignments, int[] out) {
        float[][] scores = new float[Math.min(GROUP, to - from)][halfSquares.length];
        for (int first = from; first < to; first += GROUP) {
            YieldPoint.reach();
            float[][] group = new float[Math.min(GROUP, to - first)][];
            for (int i = 0; i < group.length; i++) {
                group[i] = Arrays.copyOfRange(rows, (first + i) * width, (first + i + 1) * width);
            }
            rough.score(group, scores);
            for (int i = 0; i < group.length; i++) {
                assign(group[i], scores[i], assignments, out, (first + i) * assignments);
            }
        }
    }

    private void assign(float[] row, float[] scores, int assignments, int[] out, int at) {
        int[] nearest = highest(scores, assignments == 1 ? SINGLE_SHORTLIST : SHORTLIST);
        float[] distances = new float[nearest.length];
        int first = 0;
        for (int i = 0; i < nearest.length; i++) {
            // Half the squared distance, less a term that all share.
            distances[i] = halfSquares[nearest[i]] - kernels.dot(row, 0, centroids, nearest[i] * width, width);
            first = distances[i] < distances[first] ? i : first;
        }
        out[at] = nearest[first];
        if (assignments == 2) {
            out[at + 1] = second(row, first, nearest, distances);
        }
    }

    /** Returns about the nearest partitions. {@code scores} is scratch, with room for every partition. */
    public int[] shortlist(float[] row, int count, float[] scores) {
        rough.score(row, scores);
        return highest(scores, count);
    }

    private static int[] highest(float[] scores, int count) {
        int[] best = new int[Math.min(count, scores.length)];
        float[] kept = new float[best.length];
        int last = best.length - 1;
        float worst = Float.NEGATIVE_INFINITY;
        Arrays.fill(kept, worst);
        for (int p = 0; p < scores.length; p++) {
            if (scores[p] > worst) {
                int at = last;
                for (; at > 0 && kept[at - 1] < scores[p]; at--) {
                    kept[at] = kept[at - 1];
                    best[at] = best[at - 1];
                }
                kept[at] = scores[p];
                best[at] = p;
                worst = kept[last];
            }
        }
        return best;
    }

    private int second(float[] row, int first, int[] nearest, float[] distances) {
        float[] residual = new float[width];
        for (int i = 0; i < width; i++) {
            residual[i] = row[i] - centroids[nearest[first] * width + i];
        }
        double squaredResidual = Math.max(Float.MIN_NORMAL, kernels.dot(residual, 0, residual, 0, width));
        double own = kernels.dot(residual, 0, row, 0, width);
        int best = first == 0 ? 1 : 0;
        double bestLoss = Double.POSITIVE_INFINITY;
        for (int i = 0; i < nearest.length; i++) {
            double along = own - kernels.dot(residual, 0, centroids, nearest[i] * width, width);
            double loss = 2 * distances[i] + PARALLEL_PENALTY * along * along / squaredResidual;
            if (i != first && loss < bestLoss) {
                bestLoss = loss;
                best = i;
            }
        }
        return nearest[best];
    }
}
