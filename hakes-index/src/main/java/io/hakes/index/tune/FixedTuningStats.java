package io.hakes.index.tune;

import io.hakes.index.Tuning;
import java.util.List;

/**
 * Finds fixed tunings at one k, for callers who want to name one. A neighbour is found if the scan reaches its
 * partition and few enough codes beat it, so each of the two gets a share of the misses that a level allows.
 */
final class FixedTuningStats {
    // They add up to less than one, which leaves room for chance.
    private static final double SCAN_SHARE = 0.55;
    private static final double RANK_SHARE = 0.25;

    private final int k;

    /** The recall that is gained at each step and at each rank, summed over queries. */
    private final double[] bySteps;

    private final double[] byRanks = new double[TuningGrid.MAX_CANDIDATES];
    private int queries;

    FixedTuningStats(int k, int partitions) {
        this.k = k;
        bySteps = new double[partitions];
    }

    /** As {@link ScanRuleStats#add(List, int, double)}. */
    void add(List<Replay> groups, int wanted, double weight) {
        queries++;
        double unranked = wanted * weight;
        for (Replay replay : groups) {
            for (int neighbour = 0; neighbour < wanted; neighbour++) {
                int rank = replay.ranks()[neighbour];
                if (rank != Replay.ABSENT) {
                    bySteps[replay.steps()[rank]] += weight;
                    byRanks[rank] += weight;
                    unranked -= weight;
                }
            }
        }
        // Nothing is known of the others, so they are taken to need all that there is.
        bySteps[bySteps.length - 1] += unranked;
        byRanks[byRanks.length - 1] += unranked;
    }

    Tuning choose(double level) {
        double misses = (1 - level) * queries;
        return Tuning.of(enough(bySteps, SCAN_SHARE * misses), Math.max(k, enough(byRanks, RANK_SHARE * misses)));
    }

    /** Returns how many of the gains must be taken, for the rest to come to no more than the misses. */
    private static int enough(double[] gains, double misses) {
        int count = gains.length;
        for (double lost = gains[count - 1]; count > 1 && lost <= misses; lost += gains[count - 1]) {
            count--;
        }
        return count;
    }
}
