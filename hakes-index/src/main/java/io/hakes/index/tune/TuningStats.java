package io.hakes.index.tune;

import io.hakes.index.Tuning;
import io.hakes.index.build.Parallel;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Turns the replays of queries into a {@link RecallCurve}. For one thread. */
final class TuningStats {
    /** Where all points are the same, so are all distances. */
    private static final float LEAST_DISTANCE = 1e-3f;

    private static final int FEWEST_IN_A_CROWD = 8;

    private final SearchCostModel cost;

    // One for each k, once the first queries have given the typical distance.
    private final List<ScanRuleStats> rules = new ArrayList<>();
    private final List<FixedTuningStats> tunings = new ArrayList<>();
    private float typicalDistance;

    TuningStats(SearchCostModel cost) {
        this.cost = cost;
    }

    /**
     * Takes some queries' replays in each filter group, and the exact scores of their neighbours and of the next one.
     */
    void add(List<List<Replay>> groups, Neighbours[] exact) {
        if (rules.isEmpty()) {
            typicalDistance = typicalDistance(groups.getFirst());
            for (int k : TuningGrid.KS) {
                rules.add(new ScanRuleStats(k, cost, typicalDistance));
                tunings.add(new FixedTuningStats(k, cost.partitions()));
            }
        }
        Parallel.forRanges(TuningGrid.KS.length, 1, (row, _) -> {
            for (int q = 0; q < exact.length; q++) {
                YieldPoint.reach();
                int query = q;
                List<Replay> replays =
                        groups.stream().map(group -> group.get(query)).toList();
                int wanted = untied(exact[q].scores(), TuningGrid.KS[row]);
                double weight = 1.0 / Math.clamp(exact[q].scores().length, 1, TuningGrid.KS[row]);
                rules.get(row).add(replays, wanted, weight);
                tunings.get(row).add(replays, wanted, weight);
            }
        });
    }

    RecallCurve curve() {
        int cells = TuningGrid.KS.length * TuningGrid.LEVELS.length;
        int[] steps = new int[cells * RecallCurve.STEP_INTS];
        RecallCurve.Rules chosen =
                new RecallCurve.Rules(typicalDistance, new float[cells], new float[cells], new int[cells]);
        for (int cell = 0; cell < cells; cell++) {
            int row = cell / TuningGrid.LEVELS.length;
            double level = TuningGrid.LEVELS[cell % TuningGrid.LEVELS.length];
            Optional<ScanRuleStats.Choice> choice = rules.get(row).choose(level);
            if (choice.isPresent()) {
                Tuning fixed = tunings.get(row).choose(level);
                int[] step = {
                    fixed.nprobe(), fixed.candidates(), -1, choice.get().cost()
                };
                System.arraycopy(step, 0, steps, cell * step.length, step.length);
                chosen.reaches()[cell] = choice.get().reach();
                chosen.margins()[cell] = choice.get().margin();
                chosen.crowds()[cell] = crowd(fixed, choice.get());
            }
        }
        return new RecallCurve(TuningGrid.KS.clone(), TuningGrid.LEVELS.clone(), steps, chosen);
    }

    /**
     * Returns how many codes within the margin are unusual: somewhat more than the fixed tuning's candidates. Crowds
     * among the tuning queries make those many, but hardly move the mean, so that sets a limit.
     */
    private static int crowd(Tuning fixed, ScanRuleStats.Choice choice) {
        return (int) Math.max(FEWEST_IN_A_CROWD, Math.min(1.25 * fixed.candidates(), 2.5 * choice.candidates()));
    }

    /** Returns the median distance from a query to its nearest centroid. */
    private static float typicalDistance(List<Replay> replays) {
        double[] distances = replays.stream()
                .mapToDouble(replay -> replay.scale(LEAST_DISTANCE).least())
                .toArray();
        Arrays.sort(distances);
        return (float) distances[distances.length / 2];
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
