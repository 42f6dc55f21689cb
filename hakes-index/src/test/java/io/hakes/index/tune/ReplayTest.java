package io.hakes.index.tune;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.EarlyTermination;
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
import io.hakes.index.scan.ScanResult;
import io.hakes.index.scan.ScanTrace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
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
    void aReplayHoldsTheSameNeighboursAndScansTheSameCodesAsTheSearchItself() {
        Random random = new Random(1);
        for (int q = STORED.length; q < POINTS.length; q++) {
            int[] truth = Points.nearest(Metric.L2, STORED, POINTS[q], 30);
            Replay replay = replay(POINTS[q], truth);
            for (int trial = 0; trial < 100; trial++) {
                int c = random.nextInt(Grid.CANDIDATES.length);
                int p = random.nextInt(Grid.PATIENCES.length);
                int nprobe = 1 + random.nextInt(1 + random.nextInt(INSERT.partitions()));
                Tuning tuning = Tuning.of(nprobe, Grid.CANDIDATES[c])
                        .withEarlyTermination(new EarlyTermination(1, Grid.PATIENCES[p]));
                ScanResult real = CODES.search(SEARCH, SEARCH.reduce(POINTS[q]), tuning, 0, _ -> true);

                int steps = Math.min(nprobe, replay.stops(c)[p]);
                assertThat(steps).isEqualTo(real.partitionsScanned());
                assertThat((long) replay.codesBy()[steps - 1]).isEqualTo(real.codesScanned());
                float worst = real.scores().length == 0 ? 0 : real.scores()[real.scores().length - 1];
                ScanResult all = CODES.search(SEARCH, SEARCH.reduce(POINTS[q]), Tuning.of(steps, 1000), 0, _ -> true);
                for (int n = 0; n < truth.length; n++) {
                    // Which of two codes with the last candidate's very score stays is not specified.
                    int place = indexOf(all.slots(), truth[n]);
                    if (place < 0 || all.scores()[place] != worst) {
                        assertThat(replay.holds(n, c, steps))
                                .as("%s", tuning)
                                .isEqualTo(indexOf(real.slots(), truth[n]) >= 0);
                    }
                }
            }
        }
    }

    @Test
    void aCurvesTuningsReachTheirLevelsAndCostMoreAsTheLevelRises() {
        Tally tally = new Tally(new Cost(48, 6, INSERT.partitions()));
        float[][] queries = Arrays.copyOfRange(POINTS, STORED.length, POINTS.length);
        float[] falling = new float[Grid.MAX_K + 1];
        IntStream.range(0, falling.length).forEach(i -> falling[i] = -i);
        for (float[] query : queries) {
            Replay replay = replay(query, Points.nearest(Metric.L2, STORED, query, falling.length));
            tally.add(List.of(List.of(replay)), new Neighbours[] {new Neighbours(new long[falling.length], falling)});
        }
        RecallCurve curve = tally.curve();

        List<RecallCurve.Step> steps =
                curve.all().stream().filter(step -> step.k() == 10).toList();
        assertThat(steps).hasSizeGreaterThan(5).isSortedAccordingTo(Comparator.comparingInt(RecallCurve.Step::cost));
        for (RecallCurve.Step step : steps) {
            long found = Arrays.stream(queries)
                    .mapToLong(query -> {
                        int[] slots = CODES.search(SEARCH, SEARCH.reduce(query), step.tuning(), 10, _ -> true)
                                .slots();
                        return Arrays.stream(Points.nearest(Metric.L2, STORED, query, 10))
                                .filter(slot -> indexOf(slots, slot) >= 0)
                                .count();
                    })
                    .sum();
            assertThat(found / (10.0 * queries.length)).isGreaterThanOrEqualTo(step.recall());
        }
        assertThat(curve.step(0.91, 7).orElseThrow())
                .extracting(RecallCurve.Step::k, RecallCurve.Step::recall)
                .containsExactly(10, 0.93);
        assertThat(curve.step(0.9, 1000).orElseThrow().tuning().candidates()).isGreaterThanOrEqualTo(1000);
        assertThat(curve.step(0.995, 10))
                .as("forty queries cannot show so high a recall")
                .isEmpty();
    }

    private static Replay replay(float[] query, int[] truth) {
        ScanTrace trace = CODES.trace(SEARCH, SEARCH.reduce(query), Grid.MAX_CANDIDATES, _ -> true);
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
