package io.hakes.index.build;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.params.Assigner;
import io.hakes.index.params.CentroidSums;
import io.hakes.index.params.Centroids;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.function.DoubleConsumer;
import java.util.random.RandomGenerator;

/**
 * Lloyd's algorithm for the partitions, with the centres of {@link CentroidSums}. Centroids move little in one round,
 * so a row is compared with all of them only once in a pass of several rounds, and otherwise with the few that were
 * nearest.
 */
final class KMeans {
    private static final int PASSES = 3;
    private static final int ROUNDS_IN_A_PASS = 4;
    private static final int SHORTLIST = 12;

    /** Rows between two reports of progress, so that a build of many partitions can be cancelled within a pass. */
    private static final int SLICE = 8192;

    private KMeans() {}

    /** Clusters rows that are in random order, of which there are at least {@code count}. */
    static Centroids fit(Matrix rows, float[] lifts, int count, RandomGenerator random, DoubleConsumer progress) {
        int width = rows.columns();
        Centroids centroids = new Centroids(rows.head(count).values(), Arrays.copyOf(lifts, count));
        for (int pass = 0; pass < PASSES; pass++) {
            int passesDone = pass;
            int[][] shortlists = shortlists(rows, centroids, done -> progress.accept((passesDone + done) / PASSES));
            for (int round = 1; round <= ROUNDS_IN_A_PASS; round++) {
                int[] assigned = nearest(rows, centroids, shortlists);
                CentroidSums sums = new CentroidSums(count, width);
                for (int row = 0; row < rows.rows(); row++) {
                    YieldPoint.reach();

                    sums.add(assigned[row], rows.values(), row * width, lifts[row]);
                }
                centroids = sums.centroids(centroids);
                if (round == ROUNDS_IN_A_PASS && pass < PASSES - 1) {
                    moveStarved(centroids, sums, rows, assigned, random);
                }
            }
        }
        return centroids;
    }

    private static int[][] shortlists(Matrix rows, Centroids centroids, DoubleConsumer progress) {
        Assigner assigner = new Assigner(centroids.values(), rows.columns());
        int[][] shortlists = new int[rows.rows()][];
        for (int start = 0; start < rows.rows(); start += SLICE) {
            progress.accept((double) start / rows.rows());
            int first = start;
            Parallel.forRanges(Math.min(SLICE, rows.rows() - start), 512, (from, to) -> {
                float[] scores = assigner.newScores();
                for (int row = first + from; row < first + to; row++) {
                    YieldPoint.reach();

                    shortlists[row] = assigner.shortlist(rows.row(row), SHORTLIST, scores);
                }
            });
        }
        return shortlists;
    }

    /** The centroids have moved since the shortlists were made, so that pass's {@link Assigner} would not do. */
    private static int[] nearest(Matrix rows, Centroids centroids, int[][] shortlists) {
        int width = rows.columns();
        int[] assigned = new int[rows.rows()];
        Parallel.forRanges(rows.rows(), 2048, (from, to) -> {
            for (int row = from; row < to; row++) {
                YieldPoint.reach();

                float least = Float.POSITIVE_INFINITY;
                for (int p : shortlists[row]) {
                    float distance = Kernels.get()
                            .squaredDistance(rows.values(), row * width, centroids.values(), p * width, width);
                    if (distance < least) {
                        least = distance;
                        assigned[row] = p;
                    }
                }
            }
        });
        return assigned;
    }

    /** Moves each centroid that drew almost no rows to split the partition of a random row, so likely a large one. */
    private static void moveStarved(
            Centroids centroids, CentroidSums sums, Matrix rows, int[] assigned, RandomGenerator random) {
        int width = rows.columns();
        int few = rows.rows() / centroids.count() / 8;
        float[] values = centroids.values();
        for (int p = 0; p < centroids.count(); p++) {
            if (sums.members(p) <= few) {
                int row = random.nextInt(rows.rows());
                for (int i = 0; i < width; i++) {
                    values[p * width + i] =
                            0.9f * values[assigned[row] * width + i] + 0.1f * rows.values()[row * width + i];
                }
            }
        }
    }
}
