package io.hakes.bench.data;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Computes recall: the share of a query's true nearest neighbours that a search returned. */
public final class Recall {
    private Recall() {}

    /** Returns the mean of {@link #ofEach}. */
    public static double mean(int[][] found, int[][] truth, int k) {
        return Arrays.stream(ofEach(found, truth, k)).average().orElseThrow();
    }

    /**
     * Returns the recall of each query.
     *
     * @param found the rows that each query returned
     * @param truth each query's true neighbours, closest first. Only the first k count, and there may be fewer.
     */
    public static double[] ofEach(int[][] found, int[][] truth, int k) {
        return IntStream.range(0, found.length)
                .mapToDouble(query -> ofOne(found[query], truth[query], k))
                .toArray();
    }

    private static double ofOne(int[] found, int[] truth, int k) {
        Set<Integer> returned = Arrays.stream(found).boxed().collect(Collectors.toSet());
        return (double) Arrays.stream(truth).limit(k).filter(returned::contains).count() / Math.min(k, truth.length);
    }
}
