package io.hakes.gateway.maintain;

import io.hakes.gateway.recall.QuerySamples;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.rows.SlotMap;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The real queries of one job, split so that none is both learned from and tuned on. Where a part is empty, stored
 * points stand in for it.
 */
public record JobQueries(List<float[]> training, List<float[]> tuning) {

    /** Fewer than this give too wide a margin to be worth tuning on. */
    public static final int FEWEST = 300;

    /** Takes queries that came with a request. */
    public static JobQueries given(List<float[]> queries, boolean toTrainOn) {
        if (!toTrainOn) {
            return new JobQueries(List.of(), queries);
        }
        JobQueries halves = split(queries);
        return halves.tuning.size() >= FEWEST && halves.training.size() >= TrainOptions.MIN_SAMPLES
                ? halves
                : new JobQueries(queries, List.of());
    }

    /** Takes the gateway's sample. A small one is used only if stored points are known to mislead. */
    static JobQueries sampled(List<float[]> sample, boolean pointsMislead) {
        if (sample.size() >= QuerySamples.ENOUGH) {
            return split(sample);
        }
        return new JobQueries(List.of(), pointsMislead && sample.size() >= FEWEST ? sample : List.of());
    }

    int size() {
        return training.size() + tuning.size();
    }

    /** By content, so that a query falls on the same side in every job. */
    private static JobQueries split(List<float[]> queries) {
        Map<Boolean, List<float[]>> sides = queries.stream()
                .collect(Collectors.partitioningBy(query -> Math.floorMod(SlotMap.mix(Arrays.hashCode(query)), 5) < 2));
        return new JobQueries(sides.getOrDefault(false, List.of()), sides.getOrDefault(true, List.of()));
    }
}
