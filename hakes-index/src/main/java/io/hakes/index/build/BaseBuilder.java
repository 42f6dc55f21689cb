package io.hakes.index.build;

import io.hakes.index.Metric;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.params.Assigner;
import io.hakes.index.params.Assignments;
import io.hakes.index.params.Centring;
import io.hakes.index.params.Centroids;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.Reduction;
import io.hakes.index.task.Workspace;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * Builds the paper's base index parameters. The centring, the reduction and the codebook are fitted to the head of a
 * sample. The rest of it is reduced as it is fetched, and the partitions are fitted to the whole in that form.
 */
public final class BaseBuilder {
    /** The head has at most this many rows, and at most this many floats. */
    private static final int HEAD_ROWS = 20_000;

    private static final int HEAD_FLOATS = Math.min(1 << 24, Workspace.FLOATS / 2);

    /** About how much of the time has gone when OPQ is done, and when the whole sample has been reduced. */
    private static final double AFTER_OPQ = 0.35;

    private static final double AFTER_REDUCTION = 0.4;

    /** The rows whose residuals tell which vectors count as far from their centroids. */
    private static final int RESIDUAL_ROWS = 2048;

    /** The share of those that count as near. Other vectors lie a little farther out, so half of all do. */
    private static final double NEAR_SHARE = 0.6;

    private final Metric metric;
    private final Sample sample;
    private final BuildPlan plan;
    private final DoubleConsumer progress;

    /** The same sample gives the same parameters on one machine. */
    private final RandomGenerator random = new SplittableRandom(0);

    /** The lift of each of the {@link #rows} vectors that have been taken in so far. */
    private final float[] lifts;

    private int rows;
    private int batchesFetched;

    private BaseBuilder(Metric metric, Sample sample, BuildPlan plan, DoubleConsumer progress) {
        this.metric = metric;
        this.sample = sample;
        this.plan = plan;
        this.progress = progress;
        lifts = new float[sample.size()];
    }

    /**
     * Fits insert parameters to a sample of raw vectors, on every core.
     *
     * @param progress is told the fraction done, on the calling thread; if it throws, the build ends with that
     *     exception
     */
    public static InsertParameters build(Metric metric, Sample sample, BuildPlan plan, DoubleConsumer progress) {
        return new BaseBuilder(metric, sample, plan, progress).build();
    }

    private InsertParameters build() {
        Matrix head = fetchHead();
        double outlierLimit = CentringFit.outlierLimit(metric, head);
        int[] ordinary = IntStream.range(0, head.rows())
                .filter(row -> Centring.squaredLength(head.row(row)) <= outlierLimit)
                .toArray();
        Centring centring = CentringFit.fit(metric, head, ordinary);
        Matrix centred = centreInPlace(centring, head, ordinary);

        Opq opq = Opq.fit(centred, plan.reducedDimension(), random, phase(0, AFTER_OPQ));
        Reduction reduction = Reduction.rounded(
                centring, opq.projection().values(), new float[opq.projection().columns()]);
        Matrix reduced = centred.times(opq.projection()).withRows(sample.size());
        reduceRest(reduction, outlierLimit, reduced);

        int partitions = Math.min(plan.partitions(), rows);
        Matrix sampled = reduced.withRows(rows);
        Centroids centroids = KMeans.fit(sampled, lifts, partitions, random, phase(AFTER_REDUCTION, 1));
        progress.accept(1);
        return new InsertParameters(
                reduction, centroids, opq.codebook(), plan.reducedDimension(), assignments(sampled, centroids));
    }

    private Assignments assignments(Matrix reduced, Centroids centroids) {
        int most = Math.min(plan.assignments(), centroids.count());
        if (most < 3) {
            return new Assignments(most, 0);
        }
        // The first rows were the first centroids, so the last are the fairer sample.
        int count = Math.min(reduced.rows(), RESIDUAL_ROWS);
        int width = reduced.columns();
        float[] last = Arrays.copyOfRange(reduced.values(), (reduced.rows() - count) * width, reduced.rows() * width);
        int[][] nearest = new Assigner(centroids.values(), width).assign(last, count, Assignments.ONE);
        float[] residuals = new float[count];
        for (int row = 0; row < count; row++) {
            residuals[row] = Kernels.get()
                    .squaredDistance(last, row * width, centroids.values(), nearest[row][0] * width, width);
        }
        Arrays.sort(residuals);
        return new Assignments(most, residuals[(int) (count * NEAR_SHARE)]);
    }

    private Matrix fetchHead() {
        int wanted = Math.clamp(HEAD_FLOATS / plan.dimension(), Sample.BATCH, HEAD_ROWS);
        int batches = wanted >= sample.size() ? sample.batches() : wanted / Sample.BATCH;
        Matrix head = Matrix.zeros(Math.min(sample.size(), batches * Sample.BATCH), plan.dimension());
        int count = 0;
        // Batches whose points have all been deleted are passed over.
        while (batchesFetched < batches || (count == 0 && batchesFetched < sample.batches())) {
            progress.accept(0);
            for (float[] vector : fetchBatch()) {
                System.arraycopy(vector, 0, head.values(), count++ * vector.length, vector.length);
            }
        }
        if (count == 0) {
            throw new IllegalArgumentException("an index cannot be built from no points");
        }
        return head.withRows(count);
    }

    /** Centres the given rows, and drops the others. */
    private Matrix centreInPlace(Centring centring, Matrix head, int[] kept) {
        for (int row : kept) {
            YieldPoint.reach();

            float[] vector = head.row(row);
            lifts[rows] = centring.lift(vector);
            centring.point(vector, head.values(), rows++ * vector.length);
        }
        return head.withRows(rows);
    }

    private void reduceRest(Reduction reduction, double outlierLimit, Matrix reduced) {
        int width = reduced.columns();
        while (batchesFetched < sample.batches()) {
            phase(AFTER_OPQ, AFTER_REDUCTION).accept((double) batchesFetched / sample.batches());
            float[][] vectors = Arrays.stream(fetchBatch())
                    .filter(vector -> Centring.squaredLength(vector) <= outlierLimit)
                    .toArray(float[][]::new);
            int first = rows;
            Parallel.forRanges(vectors.length, 128, (from, to) -> {
                float[] part = reduction.points(vectors, from, to);
                System.arraycopy(part, 0, reduced.values(), (first + from) * width, part.length);
            });
            for (float[] vector : vectors) {
                lifts[rows++] = reduction.centring().lift(vector);
            }
        }
    }

    private float[][] fetchBatch() {
        float[][] vectors = sample.batch().apply(batchesFetched++);
        for (float[] vector : vectors) {
            YieldPoint.reach();

            if (vector.length != plan.dimension()) {
                throw new IllegalArgumentException(
                        "expected " + plan.dimension() + " dimensions, but got " + vector.length);
            }
            if (!Double.isFinite(Centring.squaredLength(vector))) {
                throw new IllegalArgumentException("the sample holds a number that is not finite");
            }
        }
        return vectors;
    }

    private DoubleConsumer phase(double from, double to) {
        return done -> progress.accept(from + done * (to - from));
    }
}
