package io.hakes.index.scan;

import io.hakes.index.params.PartitionScorer;
import java.util.Arrays;

/**
 * Puts the partitions in order, closest first. A search rarely wants more than a few percent of them, so they are
 * sorted a band of scores at a time, and a sample of the scores says where each band ends. Scratch space.
 */
final class PartitionOrder {
    /** One score in this many is sampled. */
    private static final int STRIDE = 16;

    private static final int LARGEST_FIRST_BAND = 192;

    private final TopScores sample = new TopScores();
    private float[] scores = {};
    private int[] band = {};
    private int[] bucketEnds = {};

    /** The first {@link #sorted} partitions, each as the complement of what {@link Ranked} makes, so that they rise. */
    private long[] order = {};

    private int partitions;
    private int sorted;

    /** How many of the sample the next band reaches down to. */
    private int depth;

    /** Scores from this one up have been in a band. */
    private float floor;

    /** Starts afresh, for a search that is likely to take at most {@code expected} partitions. */
    void rank(PartitionScorer centroids, int count, float[] query, int expected) {
        if (scores.length < count) {
            scores = new float[count];
            band = new int[count];
            bucketEnds = new int[2 * count + 1];
            order = new long[count];
        }
        centroids.score(query, scores);
        partitions = count;
        sorted = 0;
        depth = Math.min(expected, LARGEST_FIRST_BAND) / STRIDE + 3;
        floor = Float.POSITIVE_INFINITY;
    }

    /** Returns the number of the partition at a place in the order. */
    int partition(int step) {
        return Ranked.number(ranked(step));
    }

    float score(int step) {
        return Ranked.score(ranked(step));
    }

    private long ranked(int step) {
        while (step >= sorted) {
            if (floor == Float.NEGATIVE_INFINITY) {
                throw new IllegalStateException("the search parameters give a partition a score that is not finite");
            }
            sortBand(selectBand());
        }
        return ~order[step];
    }

    /** Lists the partitions of the next band, and returns their number. */
    private int selectBand() {
        sample.reset(depth);
        for (int p = 0; p < partitions; p += STRIDE) {
            sample.offer(scores[p]);
        }
        float least = sample.worst();
        float ceiling = floor;
        int count = 0;
        for (int p = 0; p < partitions; p++) {
            if (scores[p] >= least && scores[p] < ceiling) {
                band[count++] = p;
            }
        }
        floor = least;
        depth *= 3;
        return count;
    }

    /** Deals the band into buckets by score, which leaves little to compare. */
    private void sortBand(int count) {
        int highest = Integer.MIN_VALUE;
        int lowest = Integer.MAX_VALUE;
        for (int i = 0; i < count; i++) {
            highest = Math.max(highest, Ranked.ordinal(scores[band[i]]));
            lowest = Math.min(lowest, Ranked.ordinal(scores[band[i]]));
        }
        float top = Ranked.ofOrdinal(highest);
        int last = 2 * count;
        float perScore = last / (top - Ranked.ofOrdinal(lowest) + Float.MIN_NORMAL);

        Arrays.fill(bucketEnds, 0, last + 1, 0);
        for (int i = 0; i < count; i++) {
            bucketEnds[Math.min(last, (int) ((top - scores[band[i]]) * perScore))]++;
        }
        int fullest = 0;
        for (int bucket = 0, end = sorted; bucket <= last; bucket++) {
            fullest = Math.max(fullest, bucketEnds[bucket]);
            end += bucketEnds[bucket];
            bucketEnds[bucket] = end;
        }
        for (int i = 0; i < count; i++) {
            float score = scores[band[i]];
            order[--bucketEnds[Math.min(last, (int) ((top - score) * perScore))]] = ~Ranked.of(score, band[i]);
        }
        if (fullest > 2 * STRIDE) {
            Arrays.sort(order, sorted, sorted + count);
        } else {
            insertionSort(sorted, sorted + count);
        }
        sorted += count;
    }

    private void insertionSort(int from, int to) {
        for (int i = from + 1; i < to; i++) {
            long value = order[i];
            int at = i;
            for (; at > from && order[at - 1] > value; at--) {
                order[at] = order[at - 1];
            }
            order[at] = value;
        }
    }
}
