package io.hakes.index.scan;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.params.CentroidGroups;
import io.hakes.index.params.PartitionScorer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Puts the partitions in order, closest first. A search rarely wants more than a few percent of them, so they are
 * sorted a band of scores at a time, and a sample of the scores says where each band ends. Scratch space.
 *
 * <p>With {@link CentroidGroups}, more groups are opened before each band. A partition in a group that is opened late
 * then comes later than its score deserves. The order depends on the query alone, so the tuner sees the same one.
 */
final class PartitionOrder {
    /** One score in this many is sampled. */
    private static final int STRIDE = 16;

    private static final int LARGEST_FIRST_BAND = 192;

    private static final int FIRST_BAND_OF_GROUPS = 48;

    private final TopScores sample = new TopScores();
    /** Those of the partitions that have been in a band are minus infinity. */
    private float[] scores = {};

    private int[] band = {};
    private int[] bucketEnds = {};

    /** The first {@link #sorted} partitions, each as the complement of what {@link Ranked} makes, so that they rise. */
    private long[] order = {};

    private CentroidGroups.@Nullable Cursor groups;
    private int scored;
    private int sorted;

    /** How many of the sample the next band reaches down to. */
    private int depth;

    /** Starts afresh, for a search that is likely to take at most {@code expected} partitions. */
    void rank(PartitionScorer centroids, int count, float[] query, int expected) {
        sorted = 0;
        if (centroids instanceof CentroidGroups grouped) {
            makeRoom(grouped.rows());
            groups = grouped.cursor(query);
            depth = FIRST_BAND_OF_GROUPS / STRIDE;
        } else {
            makeRoom(count);
            groups = null;
            centroids.score(query, scores);
            scored = count;
            depth = Math.min(expected, LARGEST_FIRST_BAND) / STRIDE + 3;
        }
    }

    /** Lets go of the centroids. */
    void clear() {
        groups = null;
    }

    /** Returns the number of the partition at a place in the order. */
    int partition(int step) {
        return Ranked.number(ranked(step));
    }

    float score(int step) {
        return Ranked.score(ranked(step));
    }

    private void makeRoom(int count) {
        if (scores.length < count) {
            scores = new float[count];
            band = new int[count];
            bucketEnds = new int[2 * count + 1];
            order = new long[count];
        }
    }

    private long ranked(int step) {
        while (step >= sorted) {
            sortBand(selectBand());
        }
        return ~order[step];
    }

    /** Lists the places of the next band's scores, and returns their number. */
    private int selectBand() {
        if (groups != null) {
            scored = groups.open(sorted + depth * STRIDE, scores);
        }
        sample.reset(depth);
        for (int place = 0; place < scored; place += STRIDE) {
            sample.offer(scores[place]);
        }
        int count = Kernels.get().placesAtLeast(scores, scored, Math.max(sample.worst(), -Float.MAX_VALUE), band);
        if (count == 0 && depth * STRIDE > scores.length) {
            throw new IllegalStateException("the search parameters give a partition a score that is not finite");
        }
        depth = Math.min(2 * depth, scores.length);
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
            int partition = groups == null ? band[i] : groups.partitionAt(band[i]);
            order[--bucketEnds[Math.min(last, (int) ((top - score) * perScore))]] = ~Ranked.of(score, partition);
            scores[band[i]] = Float.NEGATIVE_INFINITY;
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
