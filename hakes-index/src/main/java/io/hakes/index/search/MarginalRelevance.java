package io.hakes.index.search;

import static java.util.Objects.requireNonNullElse;

import io.hakes.index.Metric;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.params.Centring;
import io.hakes.index.search.HitSelector.Candidate;
import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Maximal marginal relevance (Carbonell and Goldstein, SIGIR 1998). The first hit is the closest. Each further one has
 * the greatest {@code (1 - diversity) * relevance - diversity * redundancy}, where relevance is its closeness to the
 * query and redundancy its closeness to the nearest of the earlier hits. Closeness is the metric's score, negated if
 * that is a distance. Keyword and fused scores have no such scale, so there relevance is a share of the best score, and
 * redundancy a cosine.
 */
final class MarginalRelevance {

    private MarginalRelevance() {}

    /** Picks {@code count} of a pool that is closest first. Ties go to the closer one. */
    static List<Candidate> select(
            List<Candidate> pool,
            LongFunction<float[]> vectorOf,
            @Nullable Metric metric,
            double diversity,
            int count) {
        float[][] vectors = pool.stream().map(hit -> vectorOf.apply(hit.key())).toArray(float[][]::new);
        double[] squares =
                Arrays.stream(vectors).mapToDouble(Centring::squaredLength).toArray();
        double[] redundancy = new double[pool.size()];
        Arrays.fill(redundancy, Double.NEGATIVE_INFINITY);
        BitSet taken = new BitSet();
        List<Candidate> hits = new ArrayList<>(count);
        for (int chosen = 0; hits.size() < count; ) {
            YieldPoint.reach();
            hits.add(pool.get(chosen));
            taken.set(chosen);
            int latest = chosen;
            double best = Double.NEGATIVE_INFINITY;
            for (int i = taken.nextClearBit(0); i < pool.size(); i = taken.nextClearBit(i + 1)) {
                double product = Kernels.get().dot(vectors[i], 0, vectors[latest], 0, vectors[i].length);
                redundancy[i] = Math.max(redundancy[i], closeness(metric, product, squares[i], squares[latest]));
                double marginal =
                        (1 - diversity) * relevance(metric, pool.get(i), pool.getFirst()) - diversity * redundancy[i];
                if (marginal > best || chosen == latest) {
                    best = marginal;
                    chosen = i;
                }
            }
        }
        return hits;
    }

    private static double relevance(@Nullable Metric metric, Candidate hit, Candidate best) {
        if (metric == null) {
            return hit.score() / Math.max(Float.MIN_NORMAL, best.score());
        }
        return metric == Metric.L2 ? -hit.score() : hit.score();
    }

    private static double closeness(@Nullable Metric metric, double product, double square, double otherSquare) {
        return switch (requireNonNullElse(metric, Metric.COSINE)) {
            case DOT -> product;
            case COSINE -> product == 0 ? 0 : product / Math.sqrt(square * otherSquare);
            case L2 -> -Math.sqrt(Math.max(0, square + otherSquare - 2 * product));
        };
    }
}
