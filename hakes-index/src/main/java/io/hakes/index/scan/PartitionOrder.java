package io.hakes.index.scan;

import io.hakes.index.params.PartitionScorer;
import java.util.Arrays;

/**
 * Hands out the partitions closest first. A search rarely wants more than a few percent of them, so they are sorted a
 * band of scores at a time, and a sample of the scores says where each band ends. Scratch space.
 */
final class PartitionOrder {
    /** One score in this many is sampled. */
    private static final int STRIDE = 16;

    private static final int LARGEST_FIRST_BAND = 128;

    private float[] scores = {};
    private int[] ordinals = {};
    private int[] sample = {};
    private long[] band = {};
    private int partitions;
    private int sampled;

    /** How many of the sample the next band reaches down to. */
    private int depth;

    /** Ordinals from this one up have been in a band. */
    private long floor;

    private int waiting;

    /** Starts afresh, for a search that is likely to take at most {@code expected} partitions. */
    void rank(PartitionScorer centroids, int count, float[] query, int expected) {
        if (scores.length < count) {
            scores = new float[count];
            ordinals = new int[count];
            sample = new int[count / STRIDE];
            band = new long[count];
        }
        centroids.score(query, scores);
        for (int p = 0; p < count; p++) {
            ordinals[p] = Ranked.ordinal(scores[p]);
        }
        sampled = count / STRIDE;
        for (int i = 0; i < sampled; i++) {
            sample[i] = ordinals[i * STRIDE];
        }
        Arrays.sort(sample, 0, sampled);
        partitions = count;
        depth = Math.min(expected, LARGEST_FIRST_BAND) / STRIDE + 3;
        floor = Integer.MAX_VALUE + 1L;
        waiting = 0;
    }

    /** The closest partition not yet handed out. There must be one. */
    int next() {
        while (waiting == 0) {
            nextBand();
        }
        return Ranked.number(band[--waiting]);
    }

    private void nextBand() {
        long ceiling = floor;
        long least = depth <= sampled ? sample[sampled - depth] : Integer.MIN_VALUE;
        int count = 0;
        for (int p = 0; p < partitions; p++) {
            if (ordinals[p] >= least && ordinals[p] < ceiling) {
                band[count++] = Ranked.of(scores[p], p);
            }
        }
        Arrays.sort(band, 0, count);
        waiting = count;
        floor = least;
        depth *= 3;
    }
}
