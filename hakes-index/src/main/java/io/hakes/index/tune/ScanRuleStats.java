package io.hakes.index.tune;

import io.hakes.index.scan.QueryScale;
import io.hakes.index.scan.ScanRule;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The misses and the work of every rule of the {@link TuningGrid} at one k, summed over queries. For one thread. */
final class ScanRuleStats {
    /** A rule's recall must be one standard error above its level, and is up to this many where that is cheap. */
    private static final int MOST_ERRORS = 4;

    /** What more certainty, or more reach, may cost. The last fraction of a percent of recall is dear. */
    private static final double ALLOWANCE = 1.02;

    /** The modelled cost up to which a search, as of a small index, is lost in the fixed cost of a request. */
    private static final double NEGLIGIBLE_COST = 20_000;

    private static final float AMPLE_REACH = 0.2f;

    private static final int MARGINS = TuningGrid.MARGINS.length;
    private static final int CELLS = TuningGrid.REACHES.length * MARGINS;

    private final int k;
    private final SearchCostModel cost;
    private final float typicalDistance;
    private final float[] reaches;
    private final float[] margins;

    // By cell, which is reach and then margin.
    private final double[] costs = new double[CELLS];
    private final double[] withinMargin = new double[CELLS];
    private final double[] sums = new double[CELLS];
    private final double[] squares = new double[CELLS];

    /** For the query at hand, how many neighbours each cell finds that the margin before it does not. */
    private final int[] gained = new int[CELLS];

    private int queries;

    /** A reach and a margin, with the mean number of codes within that margin and the mean cost of a search. */
    record Choice(float reach, float margin, double candidates, int cost) {}

    ScanRuleStats(int k, SearchCostModel cost, float typicalDistance) {
        this.k = k;
        this.cost = cost;
        this.typicalDistance = typicalDistance;
        reaches = times(TuningGrid.REACHES, typicalDistance);
        margins = times(TuningGrid.MARGINS, typicalDistance);
    }

    /**
     * Takes one query's replay in each filter group.
     *
     * @param wanted how many of its first neighbours must be found
     * @param weight the share of its recall that each is worth
     */
    void add(List<Replay> groups, int wanted, double weight) {
        queries++;
        Arrays.fill(gained, 0);
        groups.forEach(group -> add(group, wanted));
        for (int cell = 0, missed = 0; cell < CELLS; cell++) {
            missed = (cell % MARGINS == 0 ? wanted : missed) - gained[cell];
            sums[cell] += missed * weight;
            squares[cell] += missed * weight * missed * weight;
        }
    }

    /** Returns the cheapest rule that is sure of a recall, if any is. */
    Optional<Choice> choose(double level) {
        int chosen = cheapest(level, 1);
        if (chosen < 0) {
            return Optional.empty();
        }
        for (int errors = MOST_ERRORS; errors > 1; errors--) {
            int surer = cheapest(level, errors);
            if (surer >= 0 && costs[surer] <= ALLOWANCE * costs[chosen]) {
                chosen = surer;
                break;
            }
        }
        chosen = withFreeReach(withCheapHeadroom(chosen, level));
        return Optional.of(
                new Choice(reaches[chosen / MARGINS], margins[chosen % MARGINS], withinMargin[chosen] / queries, (int)
                        (costs[chosen] / queries)));
    }

    private void add(Replay replay, int wanted) {
        QueryScale scale = replay.scale(typicalDistance);
        Replay.Ending[] endings = replay.endings(k, scale, reaches);
        float[] cutoffs = new float[MARGINS];
        int[] candidates = new int[MARGINS];
        for (int r = 0; r < reaches.length; r++) {
            Replay.Ending end = endings[r];
            if (r == 0 || end.kth() != endings[r - 1].kth()) {
                for (int m = 0; m < MARGINS; m++) {
                    cutoffs[m] = ScanRule.CAUTIOUS.withMargin(margins[m]).candidateCutoff(scale, end.kth());
                    // This counts the few that the scan has not reached, too.
                    candidates[m] = replay.countAbove(cutoffs[m]);
                }
            }
            int codes = replay.codesBy()[end.steps() - 1];
            for (int m = 0; m < MARGINS; m++) {
                costs[r * MARGINS + m] += cost.of(end.steps(), codes, candidates[m]);
                withinMargin[r * MARGINS + m] += candidates[m];
            }
            for (int neighbour = 0; neighbour < wanted; neighbour++) {
                int rank = replay.ranks()[neighbour];
                if (rank != Replay.ABSENT && replay.steps()[rank] < end.steps()) {
                    int m = rank < ScanRule.LEAST_CANDIDATES ? 0 : firstBelow(cutoffs, replay.scores()[rank]);
                    if (m < MARGINS) {
                        gained[r * MARGINS + m]++;
                    }
                }
            }
        }
    }

    /**
     * Real queries miss more than the stored points that stand in for them, most of all in a small index. So a rule
     * aims for half the misses that its level allows, as far as the search stays negligible.
     */
    private int withCheapHeadroom(int chosen, double level) {
        double aim = (1 + level) / 2;
        int best = chosen;
        for (int cell = 0; cell < CELLS; cell++) {
            double gain = Math.min(aim, assured(cell, 1)) - Math.min(aim, assured(best, 1));
            if (costs[cell] <= NEGLIGIBLE_COST * queries && (gain > 0 || (gain == 0 && costs[cell] < costs[best]))) {
                best = cell;
            }
        }
        return best;
    }

    /**
     * Where the data lies in clusters far apart, ordinary queries scan their own cluster whatever the reach. A longer
     * one then costs them nothing, and serves the queries that must look further.
     */
    private int withFreeReach(int chosen) {
        int cell = chosen;
        while (reaches[cell / MARGINS] < AMPLE_REACH
                && cell + MARGINS < CELLS
                && costs[cell + MARGINS] <= ALLOWANCE * costs[chosen]) {
            cell += MARGINS;
        }
        return cell;
    }

    private int cheapest(double level, int errors) {
        int best = -1;
        for (int cell = 0; cell < CELLS; cell++) {
            if ((best < 0 || costs[cell] < costs[best]) && assured(cell, errors) >= level) {
                best = cell;
            }
        }
        return best;
    }

    /** The last term keeps a run of perfect answers from passing for certainty. */
    private double assured(int cell, int errors) {
        double misses = sums[cell] / queries;
        double variance = Math.max(0, squares[cell] / queries - misses * misses);
        return 1 - misses - errors * Math.sqrt(variance / queries) - 0.5 / queries;
    }

    /** Most neighbours are among the k best codes, so the search ends at once. */
    private static int firstBelow(float[] cutoffs, float score) {
        int m = 0;
        while (m < cutoffs.length && cutoffs[m] >= score) {
            m++;
        }
        return m;
    }

    private static float[] times(double[] values, float factor) {
        float[] products = new float[values.length];
        for (int i = 0; i < values.length; i++) {
            products[i] = (float) (values[i] * factor);
        }
        return products;
    }
}
