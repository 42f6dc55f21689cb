package io.hakes.bench.ablation;

import io.hakes.bench.data.Recall;
import io.hakes.bench.harness.Bisection;
import io.hakes.bench.harness.Stopwatch;
import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.scan.ScanRule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;

/** One row of the ablation: an index, its search parameters, and the rule that ends a scan. */
record AblationStep(String name, AblationIndex index, SearchParameters parameters, Stop stop) {
    static final int K = 10;

    private static final int[] CANDIDATES = {40, 60, 90, 130, 190, 280};
    private static final float[] MARGINS = {0.045f, 0.05f, 0.056f, 0.063f, 0.07f, 0.08f};

    /** About what the tuner finds on the text sets. */
    private static final float TYPICAL_DISTANCE = 0.8f;

    private static final int HALVINGS = 7;

    /** Queries with their true neighbours. */
    record Queries(float[][] vectors, int[][] truth) {}

    enum Stop {
        FIXED,
        BY_PATIENCE,
        BY_RULE
    }

    /** Returns the fastest plan that reaches a recall. For each k' or margin, bisection finds the shortest scan. */
    Optional<ScanPlan> tune(Queries queries, double recall) {
        List<ScanPlan> enough = new ArrayList<>();
        if (stop == Stop.BY_RULE) {
            for (float margin : MARGINS) {
                new Bisection(0.7, 1.3, HALVINGS)
                        .least(plusOne -> rule((float) plusOne - 1, margin), tried -> recall(queries, tried) >= recall)
                        .ifPresent(enough::add);
            }
        } else {
            for (int candidates : CANDIDATES) {
                shortest(
                                queries,
                                recall,
                                length -> stop == Stop.FIXED
                                        ? Tuning.of(length, candidates)
                                        : Tuning.of(4 * length, candidates)
                                                .withEarlyTermination(new EarlyTermination(1, length / 3)))
                        .ifPresent(enough::add);
            }
        }
        return enough.stream()
                .map(plan -> Map.entry(plan, Math.min(micros(queries, plan), micros(queries, plan))))
                .min(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey);
    }

    double recall(Queries queries, ScanPlan plan) {
        return Recall.mean(rows(index.search(parameters, queries.vectors(), K, plan)), queries.truth(), K);
    }

    /** In these indexes a point's key is its row. */
    static int[][] rows(Neighbours[] found) {
        return Arrays.stream(found)
                .map(each ->
                        Arrays.stream(each.keys()).mapToInt(Math::toIntExact).toArray())
                .toArray(int[][]::new);
    }

    /** The mean time of a search, on this thread. */
    double micros(Queries queries, ScanPlan plan) {
        return Stopwatch.meanMicros(
                Arrays.asList(queries.vectors()), query -> index.search(parameters, query, K, plan));
    }

    private Optional<ScanPlan> shortest(Queries queries, double recall, IntFunction<Tuning> tuning) {
        return new Bisection(2, index.insert().partitions() / 2.0, HALVINGS)
                .least(length -> ScanPlan.fixed(tuning.apply((int) length)), tried -> recall(queries, tried) >= recall);
    }

    /** The rule's handling of near duplicates is turned off, since almost no query on these sets needs it. */
    private static ScanPlan rule(float reach, float margin) {
        return new ScanPlan(
                Tuning.of(200, 200), new ScanRule(reach, margin, TYPICAL_DISTANCE, Integer.MAX_VALUE, true));
    }
}
