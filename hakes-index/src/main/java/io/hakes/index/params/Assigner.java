package io.hakes.index.params;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;

/**
 * Chooses the partitions of reduced vectors: a shortlist by INT8 centroids, and then by exact ones. Immutable.
 *
 * <p>Further partitions follow SOAR (Sun et al., NeurIPS 2023). A query misses a vector's partition when it lies along
 * the vector's residual there, so the next is one that is close and whose residual points another way again.
 */
public final class Assigner {
    /** Further partitions are among about this many nearest. */
    private static final int SHORTLIST = 48;

    /** The shortlist ends at a score that is taken from one partition in this many. */
    private static final int SAMPLE_STRIDE = 4;

    /** How much it counts against a partition that its residual points the way of an earlier one: SOAR's lambda. */
    private static final float PARALLEL_PENALTY = 4;

    /** For the nearest partition alone, this many make up for the rounding of the INT8 scores. */
    private static final int SINGLE_SHORTLIST = 3;

    /** Rows that share a pass over the centroids. */
    private static final int GROUP = 8;

    private static final ThreadLocal<int[]> PLACES = ThreadLocal.withInitial(() -> new int[0]);

    private final Kernels kernels = Kernels.get();
    private final float[] centroids;
    private final int width;
    private final PartitionScorer rough;
    private final float[] halfSquares;

    /** Takes the centroids row by row. They must not change while this is in use. */
    public Assigner(float[] centroids, int width) {
        this.centroids = centroids;
        this.width = width;
        this.rough = PartitionScorer.of(new Centroids(centroids, new float[centroids.length / width]));
        this.halfSquares = new float[centroids.length / width];
        for (int p = 0; p < halfSquares.length; p++) {
            halfSquares[p] = kernels.dot(centroids, p * width, centroids, p * width, width) / 2;
        }
    }

    /** Returns the partitions of each of the first rows, the nearest first. There must be centroids enough. */
    public int[][] assign(float[] rows, int count, Assignments assignments) {
        int[][] partitions = new int[count][];
        float[][] scores = new float[rough instanceof CentroidGroups ? 1 : Math.min(GROUP, count)][];
        Arrays.setAll(scores, _ -> newScores());

        for (int first = 0; first < count; first += GROUP) {
            YieldPoint.reach();
            float[][] group = new float[Math.min(GROUP, count - first)][];
            for (int i = 0; i < group.length; i++) {
                group[i] = Arrays.copyOfRange(rows, (first + i) * width, (first + i + 1) * width);
            }
            int[][] nearest = shortlists(group, scores, assignments);
            for (int i = 0; i < group.length; i++) {
                partitions[first + i] = assign(group[i], nearest[i], assignments);
            }
        }
        return partitions;
    }

    /** Returns scratch space for {@link #shortlist}. */
    public float[] newScores() {
        return new float[rough instanceof CentroidGroups groups ? groups.rows() : halfSquares.length];
    }

    /** Returns about the nearest partitions, the nearest first. */
    public int[] shortlist(float[] row, int count, float[] scores) {
        if (rough instanceof CentroidGroups groups) {
            CentroidGroups.Cursor cursor = groups.cursor(row);
            int[] places = highest(scores, cursor.open(SHORTLIST, scores), count, 1);
            return Arrays.stream(places).map(cursor::partitionAt).toArray();
        }
        rough.score(row, scores);
        return highest(scores, scores.length, count, 1);
    }

    private int[][] shortlists(float[][] rows, float[][] scores, Assignments assignments) {
        int count = assignments.most() == 1 ? SINGLE_SHORTLIST : SHORTLIST;
        int[][] nearest = new int[rows.length][];
        if (rough instanceof Int8Centroids flat) {
            flat.score(rows, scores);
            Arrays.setAll(
                    nearest,
                    i -> count == SHORTLIST
                            ? aboutTheHighest(scores[i])
                            : highest(scores[i], scores[i].length, count, 1));
        } else {
            Arrays.setAll(nearest, i -> shortlist(rows[i], count, scores[0]));
        }
        return nearest;
    }

    private int[] assign(float[] row, int[] nearest, Assignments assignments) {
        float[] losses = new float[nearest.length];
        float[] products = new float[nearest.length];
        kernels.dots(row, centroids, nearest, products);
        for (int i = 0; i < nearest.length; i++) {
            // Half the squared distance, less a term that all share.
            losses[i] = halfSquares[nearest[i]] - products[i];
        }
        int chosen = least(losses);
        int[] partitions =
                new int[assignments.count(kernels.squaredDistance(row, 0, centroids, nearest[chosen] * width, width))];
        partitions[0] = nearest[chosen];
        for (int n = 1; n < partitions.length; n++) {
            losses[chosen] = Float.POSITIVE_INFINITY;
            penaliseParallel(row, nearest[chosen], nearest, losses);
            chosen = least(losses);
            partitions[n] = nearest[chosen];
        }
        return partitions;
    }

    /** Adds to each loss for how far its residual points the way of that in a partition that has been taken. */
    private void penaliseParallel(float[] row, int taken, int[] nearest, float[] losses) {
        float[] residual = new float[width];
        for (int i = 0; i < width; i++) {
            residual[i] = row[i] - centroids[taken * width + i];
        }
        double squaredResidual = Math.max(Float.MIN_NORMAL, kernels.dot(residual, 0, residual, 0, width));
        double own = kernels.dot(residual, 0, row, 0, width);
        float[] products = new float[nearest.length];
        kernels.dots(residual, centroids, nearest, products);
        for (int i = 0; i < nearest.length; i++) {
            double along = own - products[i];
            losses[i] += (float) (PARALLEL_PENALTY / 2 * along * along / squaredResidual);
        }
    }

    private static int least(float[] losses) {
        int best = 0;
        for (int i = 1; i < losses.length; i++) {
            best = losses[i] < losses[best] ? i : best;
        }
        return best;
    }

    /** Returns about {@link #SHORTLIST} of the highest, in no order, which is much quicker than to sort them out. */
    private static int[] aboutTheHighest(float[] scores) {
        if (scores.length < SAMPLE_STRIDE * SHORTLIST) {
            return highest(scores, scores.length, SHORTLIST, 1);
        }
        int[] sample = highest(scores, scores.length, SHORTLIST / SAMPLE_STRIDE, SAMPLE_STRIDE);
        float least = scores[sample[sample.length - 1]];
        int[] found = PLACES.get();
        if (found.length < scores.length) {
            found = new int[scores.length];
            PLACES.set(found);
        }
        int count = Kernels.get().placesAtLeast(scores, scores.length, least, found);
        return count > 4 * SHORTLIST ? highest(scores, scores.length, SHORTLIST, 1) : Arrays.copyOf(found, count);
    }

    /** Returns the places of the highest of every {@code stride}-th score before {@code end}, the highest first. */
    private static int[] highest(float[] scores, int end, int count, int stride) {
        int[] best = new int[Math.min(count, end)];
        float[] kept = new float[best.length];
        int last = best.length - 1;
        float worst = Float.NEGATIVE_INFINITY;
        Arrays.fill(kept, worst);
        for (int p = 0; p < end; p += stride) {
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
}
