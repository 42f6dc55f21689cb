package io.hakes.bench.recall;

import io.hakes.bench.data.DataSet;
import io.hakes.index.Hit;
import io.hakes.index.Tuning;
import io.hakes.index.embedded.HakesIndex;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;

/** A data set with an index over it, in which a point's id is its row. */
public record Trial(DataSet set, HakesIndex index) {
    static final int K = 10;
    private static final int BATCH = 1000;

    /** An empty index in memory. */
    static Trial of(DataSet set) {
        return new Trial(set, HakesIndex.inMemory(set.dimension(), set.metric()));
    }

    public void load(int from, int to) {
        load(index, from, to, row -> set.base()[row]);
    }

    /** Upserts vectors under consecutive ids. */
    static void load(HakesIndex index, float[][] vectors, int firstId) {
        load(index, firstId, firstId + vectors.length, row -> vectors[row - firstId]);
    }

    /** Upserts the rows from {@code from} to {@code to} (exclusive) in batches, each under its number. */
    public static void load(HakesIndex index, int from, int to, IntFunction<float[]> vector) {
        for (int first = from; first < to; first += BATCH) {
            Map<String, float[]> batch = new LinkedHashMap<>();
            for (int row = first; row < Math.min(to, first + BATCH); row++) {
                batch.put(Integer.toString(row), vector.apply(row));
            }
            index.upsert(batch);
        }
    }

    /** The rows that each query finds. */
    public int[][] answers(Function<float[], List<Hit>> search) {
        return Arrays.stream(set.queries())
                .map(query -> search.apply(query).stream()
                        .mapToInt(hit -> Integer.parseInt(hit.id()))
                        .toArray())
                .toArray(int[][]::new);
    }

    double recall(Tuning tuning) {
        return recall(answers(query -> index.search(query, K, tuning)), _ -> true);
    }

    /** Of the true ten nearest that are among the {@code counted} rows, the share that the answers hold. */
    double recall(int[][] answers, IntPredicate counted) {
        int wanted = 0;
        int found = 0;
        for (int query = 0; query < answers.length; query++) {
            for (int row : Arrays.stream(set.neighbours()[query])
                    .limit(K)
                    .filter(counted)
                    .toArray()) {
                wanted++;
                found += Arrays.stream(answers[query]).anyMatch(answer -> answer == row) ? 1 : 0;
            }
        }
        return (double) found / wanted;
    }

    /** Times one pass over the first queries, on this thread, one at a time. */
    double queriesPerSecond(int queries, Function<float[], List<Hit>> search) {
        long start = System.nanoTime();
        for (int i = 0; i < queries; i++) {
            if (search.apply(set.queries()[i]).size() != K) {
                throw new IllegalStateException("query " + i + " did not get " + K + " hits");
            }
        }
        return queries * 1e9 / (System.nanoTime() - start);
    }
}
