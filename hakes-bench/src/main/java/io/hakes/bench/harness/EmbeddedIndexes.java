package io.hakes.bench.harness;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.Recall;
import io.hakes.index.embedded.HakesIndex;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;

/** Loads and checks an embedded index in which a point's id is its row in the data set. */
public final class EmbeddedIndexes {
    private static final int BATCH = 1000;

    private EmbeddedIndexes() {}

    /** Upserts the rows from {@code from} to {@code to} (exclusive) in batches. */
    public static void load(HakesIndex index, int from, int to, IntFunction<float[]> vector) {
        for (int first = from; first < to; first += BATCH) {
            Map<String, float[]> batch = new LinkedHashMap<>();
            for (int row = first; row < Math.min(to, first + BATCH); row++) {
                batch.put(Integer.toString(row), vector.apply(row));
            }
            index.upsert(batch);
        }
    }

    /** Searches for each of the set's queries with a recall target, and returns the recall that was reached. */
    public static double recall(HakesIndex index, DataSet set, int k, double target) {
        int[][] found = Arrays.stream(set.queries())
                .map(query -> index.search(query, k, target).stream()
                        .mapToInt(hit -> Integer.parseInt(hit.id()))
                        .toArray())
                .toArray(int[][]::new);
        return Recall.mean(found, set.neighbours(), k);
    }
}
