package io.hakes.index.tune;

import io.hakes.index.build.Parallel;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The recall and the work of every tuning of the {@link Grid}, summed over queries. For one thread. */
final class Tally {
    /** A tuning's recall must be one standard error above its level, and is up to this many where that is cheap. */
    private static final int WIDEST_MARGIN = 4;

    /** What a wider margin may cost, beside the narrowest. The last fraction of a percent of recall is dear. */
    private static final double ALLOWANCE = 1.1;

    private static final int KS = Grid.KS.length;

    private final Cost cost;
    private final int[] nprobes;

    /** By cell, which is k', then nprobe, then patience. */
    private final double[] costs;

    /** By cell and then k. */
    private final double[] sums;

    private final double[] squares;
    private int queries;

    /** One query: its replay in each group, its number of neighbours, and how many must be found for each k. */
    private record Replayed(List<Replay> groups, int neighbours, int[] wanted) {
        static Replayed of(List<Replay> groups, float[] scores) {
            return new Replayed(
                    groups,
                    scores.length,
                    Arrays.stream(Grid.KS).map(k -> untied(scores, k)).toArray());
        }
    }

    /** Where one scan ends, and how many of the first k neighbours it then holds, for each k. */
    private record Ending(int steps, int codes, int[] found) {}

    Tally(Cost cost) {
        this.cost = cost;
        nprobes = Grid.nprobes(cost.partitions());
        costs = new double[Grid.CANDIDATES.length * nprobes.length * Grid.PATIENCES.length];
        sums = new double[costs.length * KS];
        squares = new double[sums.length];
    }

    /**
     * Takes some queries' replays in each filter group, and the exact scores of their neighbours and of the next one.
     */
    void add(List<List<Replay>> groups, Neighbours[] exact) {
        queries += exact.length;
        List<Replayed> batch = IntStream.range(0, exact.length)
                .mapToObj(q ->
                        Replayed.of(groups.stream().map(group -> group.get(q)).toList(), exact[q].scores()))
                .toList();
        Parallel.forRanges(Grid.CANDIDATES.length, 1, (c, _) -> batch.forEach(query -> add(c, query)));
    }

    /** Adds one query to the cells of the c-th k'. */
    private void add(int c, Replayed query) {
        YieldPoint.reach();

        List<Replay> groups = query.groups();
        int[] wanted = query.wanted();
        int[] missed = new int[KS];
        Ending[][] byNprobe = new Ending[groups.size()][];
        Ending[][] byPatience = new Ending[groups.size()][];
        for (int g = 0; g < groups.size(); g++) {
            byNprobe[g] = endings(groups.get(g), c, nprobes, wanted);
            byPatience[g] = endings(groups.get(g), c, groups.get(g).stops(c), wanted);
        }
        for (int n = 0, cell = c * nprobes.length * Grid.PATIENCES.length; n < nprobes.length; n++) {
            for (int p = 0; p < Grid.PATIENCES.length; p++, cell++) {
                System.arraycopy(wanted, 0, missed, 0, KS);
                for (int g = 0; g < groups.size(); g++) {
                    Ending end = byNprobe[g][n].steps() <= byPatience[g][p].steps() ? byNprobe[g][n] : byPatience[g][p];
                    costs[cell] += cost.of(end.steps(), end.codes(), Grid.CANDIDATES[c]);
                    for (int k = 0; k < KS; k++) {
                        missed[k] -= end.found()[k];
                    }
                }
                count(cell, missed, query.neighbours());
            }
        }
    }

    RecallCurve curve() {
        int[] steps = new int[KS * Grid.LEVELS.length * RecallCurve.STEP_INTS];
        for (int k = 0, at = 0; k < KS; k++) {
            for (double level : Grid.LEVELS) {
                int cell = choose(k, level);
                if (cell >= 0) {
                    int patience = Grid.PATIENCES[cell % Grid.PATIENCES.length];
                    steps[at] = nprobes[cell / Grid.PATIENCES.length % nprobes.length];
                    steps[at + 1] = candidates(cell);
                    steps[at + 2] = patience >= steps[at] ? -1 : patience;
                    steps[at + 3] = (int) (costs[cell] / queries);
                }
                at += RecallCurve.STEP_INTS;
            }
        }
        return new RecallCurve(Grid.KS.clone(), Grid.LEVELS.clone(), steps);
    }

    private void count(int cell, int[] missed, int neighbours) {
        for (int k = 0; k < KS; k++) {
            if (missed[k] > 0) {
                double share = (double) missed[k] / Math.min(Grid.KS[k], neighbours);
                sums[cell * KS + k] += share;
                squares[cell * KS + k] += share * share;
            }
        }
    }

    private int choose(int k, double level) {
        int narrowest = cheapest(k, level, 1);
        for (int margin = WIDEST_MARGIN; narrowest >= 0 && margin > 1; margin--) {
            int wider = cheapest(k, level, margin);
            if (wider >= 0 && costs[wider] <= ALLOWANCE * costs[narrowest]) {
                return wider;
            }
        }
        return narrowest;
    }

    private int cheapest(int k, double level, int margin) {
        int best = -1;
        for (int cell = 0; cell < costs.length; cell++) {
            if (candidates(cell) >= Grid.KS[k]
                    && (best < 0 || costs[cell] < costs[best])
                    && assured(cell * KS + k, margin) >= level) {
                best = cell;
            }
        }
        return best;
    }

    /** The last term keeps a run of perfect answers from passing for certainty. */
    private double assured(int at, int margin) {
        double misses = sums[at] / queries;
        double variance = Math.max(0, squares[at] / queries - misses * misses);
        return 1 - misses - margin * Math.sqrt(variance / queries) - 0.5 / queries;
    }

    private int candidates(int cell) {
        return Grid.CANDIDATES[cell / Grid.PATIENCES.length / nprobes.length];
    }

    private static Ending[] endings(Replay replay, int c, int[] stops, int[] wanted) {
        Ending[] endings = new Ending[stops.length];
        for (int s = 0; s < stops.length; s++) {
            int[] found = new int[KS];
            for (int k = 0, neighbour = 0, held = 0; k < KS; k++) {
                for (; neighbour < wanted[k]; neighbour++) {
                    held += replay.holds(neighbour, c, stops[s]) ? 1 : 0;
                }
                found[k] = held;
            }
            endings[s] = new Ending(stops[s], replay.codesBy()[stops[s] - 1], found);
        }
        return endings;
    }

    /** Of the first k neighbours, those that tie with the next are not wanted by name: any of the tied would do. */
    private static int untied(float[] scores, int k) {
        int count = Math.min(k, scores.length);
        while (k < scores.length && count > 0 && scores[count - 1] == scores[k]) {
            count--;
        }
        return count;
    }
}
