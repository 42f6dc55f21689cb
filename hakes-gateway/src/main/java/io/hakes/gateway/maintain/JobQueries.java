package io.hakes.gateway.maintain;

import io.hakes.gateway.recall.QuerySamples;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.rows.SlotMap;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The users' query vectors that one job trains and tunes on, which come with its request or from the gateway's sample.
 * They are split into a training set and a disjoint tuning set. If a set is empty, stored points are used as queries in
 * its place.
 */
public record JobQueries(List<float[]> training, List<float[]> tuning) {

    /** The fewest queries worth tuning on. With fewer, the margin of error is too wide. */
    public static final int MIN_TUNING_QUERIES = 300;

    /** Splits the queries that came with a request. */
    public static JobQueries given(List<float[]> queries, boolean toTrainOn) {
        if (!toTrainOn) {
            return new JobQueries(List.of(), queries);
        }
        JobQueries halves = split(queries);
        return halves.tuning.size() >= MIN_TUNING_QUERIES && halves.training.size() >= TrainOptions.MIN_SAMPLES
                ? halves
                : new JobQueries(queries, List.of());
    }

    /**
     * Splits the gateway's sample. A small sample is used, for tuning only, if stored points are known to be a poor
     * substitute for real queries.
     */
    static JobQueries sampled(List<float[]> sample, boolean pointsMislead) {
        if (sample.size() >= QuerySamples.MIN_TRAINING_QUERIES) {
            return split(sample);
        }
        return new JobQueries(List.of(), pointsMislead && sample.size() >= MIN_TUNING_QUERIES ? sample : List.of());
    }

    int size() {
        return training.size() + tuning.size();
    }

    /** Splits by a hash of the vector, so that a query is in the same set in every job. */
    private static JobQueries split(List<float[]> queries) {
        Map<Boolean, List<float[]>> sides = queries.stream()
                .collect(Collectors.partitioningBy(query -> Math.floorMod(SlotMap.mix(Arrays.hashCode(query)), 5) < 2));
        return new JobQueries(sides.getOrDefault(false, List.of()), sides.getOrDefault(true, List.of()));
    }
}
