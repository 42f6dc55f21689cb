package io.hakes.bench.harness.server;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.data.Recall;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The part of a data set that a run uses. A point's id is its row.
 *
 * @param set the points to load, with the true neighbours among those
 * @param heldOut points to write later, whose rows follow those of the set
 */
public record Corpus(DataSet set, float[][] heldOut) {
    /** The hits that every search asks for. */
    public static final int K = 10;

    /** Returns the rows that a server finds for a query. */
    public interface Search {
        int[] rows(float[] query) throws IOException;
    }

    /** Takes the first points of a set, and holds out a share of them. */
    static Corpus of(DataSet all, int points, double heldOutShare) {
        int end = Math.min(points, all.base().length);
        int loaded = end - (int) (end * heldOutShare);
        float[][] base = Arrays.copyOf(all.base(), loaded);
        int[][] neighbours = Arrays.stream(all.neighbours())
                .map(rows -> IntStream.of(rows).filter(row -> row < loaded).toArray())
                .toArray(int[][]::new);
        if (Arrays.stream(neighbours).anyMatch(rows -> rows.length < K)) {
            neighbours = ExactNeighbours.find(all.metric(), base, all.queries(), K);
        }
        return new Corpus(
                new DataSet(all.name(), all.metric(), base, all.queries(), List.of(), List.of(), neighbours),
                Arrays.copyOfRange(all.base(), loaded, end));
    }

    /**
     * Returns the vector of any row. Beyond the last of the held-out points, the vectors start again from the first.
     */
    public float[] vector(int row) {
        int loaded = set.base().length;
        int at = row % (loaded + heldOut.length);
        return at < loaded ? set.base()[at] : heldOut[at - loaded];
    }

    /** Runs every query, and returns recall10@10. */
    public double recall(Search search) throws IOException {
        int[][] found = new int[set.queries().length][];
        for (int query = 0; query < found.length; query++) {
            found[query] = search.rows(set.queries()[query]);
        }
        return recall(found);
    }

    /** Returns recall10@10, given the rows that each query found. */
    public double recall(int[][] found) {
        return Recall.mean(found, set.neighbours(), K);
    }
}
