package io.hakes.index.tune;

import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.QueryScale;
import io.hakes.index.scan.ScanRule;
import io.hakes.index.scan.ScanTrace;
import io.hakes.index.scan.TopScores;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * One query's scan of a whole filter table, from which the tuner works out what every {@link ScanRule} would do. All
 * but the ranks are those of a {@link ScanTrace}.
 *
 * @param ranks for each true neighbour, its place in {@code scores}, or {@link #ABSENT}
 */
public record Replay(float[] scores, int[] steps, float[] centroids, int[] codesBy, float squaredLength, int[] ranks) {

    /** Stands for the rank of a neighbour that is in another group, or that too many codes beat. */
    static final int ABSENT = -1;

    /** Where a scan stops: after so many steps, with this k-th best score. */
    record Ending(int steps, float kth) {}

    /** Scans a table to its end for one probe. */
    public static Replay of(Snapshot<FilterIndex> snapshot, SearchParameters parameters, Probe probe) {
        long[] wanted = Arrays.stream(probe.neighbours()).sorted().toArray();
        // A neighbour that was overwritten since the exact search must not count as a miss.
        ScanTrace trace = FilterTable.trace(snapshot, parameters, probe.vector(), TuningGrid.MAX_CANDIDATES, slot -> {
            long key = snapshot.rows().key(slot);
            return key != probe.self() && (snapshot.isLive(slot) || Arrays.binarySearch(wanted, key) >= 0);
        });
        return of(trace, FilterTable.keys(snapshot, trace.slots()), probe.neighbours());
    }

    static Replay of(ScanTrace trace, long[] keys, long[] neighbours) {
        Map<Long, Integer> rankOf = new HashMap<>();
        IntStream.range(0, keys.length).forEach(rank -> rankOf.put(keys[rank], rank));
        int[] ranks = Arrays.stream(neighbours)
                .mapToInt(key -> rankOf.getOrDefault(key, ABSENT))
                .toArray();
        return new Replay(
                trace.scores(), trace.steps(), trace.centroids(), trace.codesBy(), trace.squaredLength(), ranks);
    }

    QueryScale scale(float typicalDistance) {
        return QueryScale.of(squaredLength, centroids[0], typicalDistance);
    }

    /** Returns where a search for k hits ends with each of these reaches, which must rise. */
    Ending[] endings(int k, QueryScale scale, float[] reaches) {
        long[] byStep = new long[steps.length];
        Arrays.setAll(byStep, rank -> (long) steps[rank] << 32 | rank);
        Arrays.sort(byStep);
        // Until k of the recorded codes have been met, the last of them bounds the k-th score. That errs towards
        // stopping, and so towards less recall than a search has.
        float bound = scores.length < TuningGrid.MAX_CANDIDATES ? Float.NEGATIVE_INFINITY : scores[scores.length - 1];
        TopScores best = new TopScores();
        best.reset(k);

        Ending[] endings = new Ending[reaches.length];
        for (int step = 0, met = 0, r = 0; r < reaches.length; step++) {
            float kth = Math.max(bound, best.worst());
            if (step == centroids.length) {
                Arrays.fill(endings, r, reaches.length, new Ending(step, kth));
                break;
            }
            float needed = scale.reachFor(centroids[step], kth);
            while (step >= ScanRule.LEAST_PARTITIONS && r < reaches.length && reaches[r] < needed) {
                endings[r++] = new Ending(step, kth);
            }
            for (; met < byStep.length && byStep[met] >> 32 == step; met++) {
                best.offer(scores[(int) byStep[met]]);
            }
        }
        return endings;
    }

    /** Returns how many of the recorded codes score above a cutoff. */
    int countAbove(float cutoff) {
        int low = 0;
        int high = scores.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (scores[middle] > cutoff) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
