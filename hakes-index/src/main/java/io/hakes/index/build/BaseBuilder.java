package io.hakes.index.build;

import io.hakes.index.Metric;
import io.hakes.index.params.Centring;
import io.hakes.index.params.Centroids;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.Reduction;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.Collections;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
import java.util.random.RandomGenerator;

/** Builds the paper's base index parameters. */
public final class BaseBuilder {
    /** OPQ sees at most this many rows, and at most this many floats. */
    private static final int OPQ_ROWS = 20_000;

    private static final int OPQ_FLOATS = 1 << 24;

    /** About how much of the time OPQ takes. */
    private static final double OPQ_SHARE = 0.35;

    private BaseBuilder() {}

    /**
     * Fits insert parameters to a sample of raw vectors, on every core. The sample is not changed.
     *
     * @param progress is told the fraction done, on the calling thread; if it throws, the build ends with that
     *     exception
     */
    public static InsertParameters build(Metric metric, float[][] sample, BuildPlan plan, DoubleConsumer progress) {
        check(sample, plan);
        // The same sample gives the same parameters on one machine.
        RandomGenerator random = new SplittableRandom(0);
        float[][] vectors = CentringFit.withoutOutliers(metric, sample);
        Collections.shuffle(Arrays.asList(vectors), random);
        Centring centring = CentringFit.fit(metric, vectors);

        Opq opq = Opq.fit(
                centredHead(centring, vectors),
                plan.reducedDimension(),
                random,
                done -> progress.accept(done * OPQ_SHARE));
        int width = opq.projection().columns();
        Reduction reduction = new Reduction(centring, opq.projection().values(), new float[width]);

        Matrix reduced = Matrix.zeros(vectors.length, width);
        float[] lifts = new float[vectors.length];
        Parallel.forRanges(vectors.length, 128, (from, to) -> {
            System.arraycopy(
                    reduction.points(vectors, from, to), 0, reduced.values(), from * width, (to - from) * width);
            for (int i = from; i < to; i++) {
                lifts[i] = centring.lift(vectors[i]);
            }
        });
        int partitions = Math.min(plan.partitions(), vectors.length);
        Centroids centroids = KMeans.fit(
                reduced, lifts, partitions, random, done -> progress.accept(OPQ_SHARE + done * (1 - OPQ_SHARE)));
        progress.accept(1);
        return new InsertParameters(
                reduction,
                centroids,
                opq.codebook(),
                plan.reducedDimension(),
                Math.min(plan.assignments(), partitions));
    }

    private static void check(float[][] sample, BuildPlan plan) {
        if (sample.length == 0) {
            throw new IllegalArgumentException("an index cannot be built from no points");
        }
        for (float[] vector : sample) {
            if (vector.length != plan.dimension()) {
                throw new IllegalArgumentException(
                        "expected " + plan.dimension() + " dimensions, but got " + vector.length);
            }
        }
    }

    private static Matrix centredHead(Centring centring, float[][] vectors) {
        int dimension = centring.dimension();
        Matrix rows =
                Matrix.zeros(Math.min(vectors.length, Math.clamp(OPQ_FLOATS / dimension, 1, OPQ_ROWS)), dimension);
        for (int i = 0; i < rows.rows(); i++) {
            YieldPoint.reach();

            centring.point(vectors[i], rows.values(), i * dimension);
        }
        return rows;
    }
}
