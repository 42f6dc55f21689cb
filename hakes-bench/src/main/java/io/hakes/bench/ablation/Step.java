package io.hakes.bench.ablation;

import io.hakes.bench.recall.Bisection;
import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.params.SearchParameters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** One row of the ablation: an index, and whether its searches may stop early. */
record Step(String name, Stages stages, SearchParameters parameters, boolean stopsEarly) {
    static final int K = 10;

    private static final int[] CANDIDATES = {40, 60, 90, 130, 190, 280};
    private static final int HALVINGS = 7;

    /** Queries with their true neighbours. */
    record Queries(float[][] vectors, Neighbours[] truth) {}

    /** The quickest tuning that reaches a recall: for each k', the least reach is found by bisection. */
    Optional<Tuning> tune(Queries queries, double recall) {
        List<Tuning> enough = new ArrayList<>();
        for (int candidates : CANDIDATES) {
            leastReach(queries, recall, reach -> Tuning.of(reach, candidates)).ifPresent(enough::add);
            if (stopsEarly) {
                leastReach(
                                queries,
                                recall,
                                reach -> Tuning.of(4 * reach, candidates)
                                        .withEarlyTermination(new EarlyTermination(1, reach / 3)))
                        .ifPresent(enough::add);
            }
        }
        return enough.stream()
                .map(tuning -> Map.entry(tuning, Math.min(micros(queries, tuning), micros(queries, tuning))))
                .min(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey);
    }

    double recall(Queries queries, Tuning tuning) {
        Neighbours[] found = stages.search(parameters, queries.vectors(), K, tuning);
        return IntStream.range(0, found.length)
                .mapToDouble(q -> Arrays.stream(found[q].keys())
                                .filter(key ->
                                        Arrays.stream(queries.truth()[q].keys()).anyMatch(wanted -> wanted == key))
                                .count()
                        / (double) K)
                .average()
                .orElseThrow();
    }

    /** The mean time of a search, on this thread. */
    double micros(Queries queries, Tuning tuning) {
        long start = System.nanoTime();
        for (float[] query : queries.vectors()) {
            stages.search(parameters, query, K, tuning);
        }
        return (System.nanoTime() - start) / 1e3 / queries.vectors().length;
    }

    private Optional<Tuning> leastReach(Queries queries, double recall, IntFunction<Tuning> tuning) {
        return new Bisection(2, stages.insert().partitions() / 2.0, HALVINGS)
                .least(reach -> tuning.apply((int) reach), tried -> recall(queries, tried) >= recall);
    }
}
