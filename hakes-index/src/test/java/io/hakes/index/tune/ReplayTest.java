package io.hakes.index.tune;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Tuning;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.scan.CodePartitions;
import io.hakes.index.scan.Eligible;
import io.hakes.index.scan.QueryScale;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.scan.ScanResult;
import io.hakes.index.scan.ScanRule;
import io.hakes.index.scan.ScanTrace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The tuner trusts replays in place of searches, so a replay must say exactly what the search would do. */
class ReplayTest {
    private static final float[][] POINTS = Points.correlated(4040, 48, 0, 1);
    private static final float[][] STORED = Arrays.copyOf(POINTS, 4000);
    private static final InsertParameters INSERT =
            BaseBuilder.build(Metric.L2, Sample.of(STORED), BuildPlan.of(STORED.length, 48, 6, null), _ -> {});
    private static final SearchParameters SEARCH = SearchParameters.base(INSERT);
    private static final CodePartitions CODES = new CodePartitions(INSERT);

    static {
        Arrays.stream(INSERT.encode(STORED)).forEach(code -> CODES.append(CODES.size(), code));
    }

    @Test
    void aReplayEndsWhereTheSearchItselfDoesAndWithTheSameCandidates() {
        Random random = new Random(1);
        Set<Integer> lengths = new HashSet<>();
        for (int q = STORED.length; q < POINTS.length; q++) {
            ScanTrace trace = CODES.trace(SEARCH, SEARCH.reduce(POINTS[q]), TuningGrid.MAX_CANDIDATES, _ -> true);
            Replay replay = replay(POINTS[q], new int[0]);
            for (int trial = 0; trial < 100; trial++) {
                int k = ScanRule.FEW_HITS + random.nextInt(50);
                ScanRule rule = new ScanRule(
                        random.nextFloat(-0.1f, 0.6f),
                        random.nextFloat(0.01f, 0.2f),
                        random.nextFloat(),
                        STORED.length,
                        true);
                ScanResult real = search(POINTS[q], new ScanPlan(Tuning.of(1, STORED.length), rule), k);

                QueryScale scale = replay.scale(rule.typicalDistance());
                Replay.Ending end = replay.endings(k, scale, new float[] {rule.reach()})[0];
                assertThat(end.steps()).isEqualTo(real.partitionsScanned());
                assertThat((long) replay.codesBy()[end.steps() - 1]).isEqualTo(real.codesScanned());
                assertThat(IntStream.range(0, replay.countAbove(rule.candidateCutoff(scale, end.kth())))
                                .filter(rank -> replay.steps()[rank] < end.steps())
                                .map(rank -> trace.slots()[rank])
                                .toArray())
                        .isEqualTo(real.slots());
                lengths.add(end.steps());
            }
        }
        assertThat(lengths).hasSizeGreaterThan(20);
    }

    @Test
    void aCurvesRulesAndTuningsReachTheirLevelsAndCostMoreAsTheLevelRises() {
        TuningStats stats = new TuningStats(new SearchCostModel(48, 6, INSERT.partitions()));
        float[][] queries = Arrays.copyOfRange(POINTS, STORED.length, POINTS.length);
        float[] falling = new float[TuningGrid.MAX_K + 1];
        IntStream.range(0, falling.length).forEach(i -> falling[i] = -i);
        for (float[] query : queries) {
            Replay replay = replay(query, Points.nearest(Metric.L2, STORED, query, falling.length));
            stats.add(List.of(List.of(replay)), new Neighbours[] {new Neighbours(new long[falling.length], falling)});
        }
        RecallCurve curve = stats.curve();

        List<RecallCurve.Step> steps =
                curve.all().stream().filter(step -> step.k() == 10).toList();
        assertThat(steps).hasSizeGreaterThan(5).isSortedAccordingTo(Comparator.comparingInt(RecallCurve.Step::cost));
        for (RecallCurve.Step step : steps) {
            assertThat(recall(queries, step.plan())).isGreaterThanOrEqualTo(step.recall());
            assertThat(recall(queries, ScanPlan.fixed(step.plan().tuning()))).isGreaterThanOrEqualTo(step.recall());
        }
        assertThat(curve.step(0.91, 7).orElseThrow())
                .extracting(RecallCurve.Step::k, RecallCurve.Step::recall)
                .containsExactly(10, 0.93);
        assertThat(curve.step(0.9, 1000).orElseThrow().plan().tuning().candidates())
                .isGreaterThanOrEqualTo(1000);
        assertThat(curve.step(0.995, 10))
                .as("forty queries cannot show so high a recall")
                .isEmpty();
    }

    @Test
    void aCurveWithARuleThatIsNotFiniteDoesNotHoldTogether() {
        for (float margin : new float[] {0.1f, -1, Float.NaN, Float.POSITIVE_INFINITY}) {
            RecallCurve.Rules rules = new RecallCurve.Rules(1, new float[1], new float[] {margin}, new int[1]);
            RecallCurve curve = new RecallCurve(new int[] {10}, new double[] {0.9}, new int[] {4, 20, -1, 1}, rules);
            assertThat(curve.holdsTogether()).isEqualTo(margin == 0.1f);
        }
    }

    private static double recall(float[][] queries, ScanPlan plan) {
        long found = 0;
        for (float[] query : queries) {
            int[] slots = search(query, plan, 10).slots();
            found += Arrays.stream(Points.nearest(Metric.L2, STORED, query, 10))
                    .filter(slot -> indexOf(slots, slot) >= 0)
                    .count();
        }
        return found / (10.0 * queries.length);
    }

    private static ScanResult search(float[] query, ScanPlan plan, int k) {
        return CODES.search(SEARCH, SEARCH.reduce(query), plan, k, Eligible.most(_ -> true));
    }

    private static Replay replay(float[] query, int[] truth) {
        ScanTrace trace = CODES.trace(SEARCH, SEARCH.reduce(query), TuningGrid.MAX_CANDIDATES, _ -> true);
        return Replay.of(
                trace,
                Arrays.stream(trace.slots()).asLongStream().toArray(),
                Arrays.stream(truth).asLongStream().toArray());
    }

    private static int indexOf(int[] slots, int slot) {
        return IntStream.range(0, slots.length)
                .filter(i -> slots[i] == slot)
                .findFirst()
                .orElse(-1);
    }
}
