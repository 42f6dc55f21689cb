package io.hakes.index.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.index.EarlyTermination;
import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Tuning;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.params.Code;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodePartitionsTest {
    private static final Tuning EVERYTHING = Tuning.of(Integer.MAX_VALUE, Integer.MAX_VALUE);
    private static final float[][] POINTS = Points.correlated(3000, 40, 0, 1);
    private static final Index INDEX = Index.of(Metric.L2, POINTS);

    private record Index(InsertParameters insert, SearchParameters search, CodePartitions codes) {
        static Index of(Metric metric, float[][] points) {
            return of(metric, points, BuildPlan.of(points.length, points[0].length, null, null));
        }

        static Index of(Metric metric, float[][] points, BuildPlan plan) {
            InsertParameters insert = BaseBuilder.build(metric, Sample.of(points), plan, _ -> {});
            CodePartitions codes = new CodePartitions(insert);
            for (byte[] code : insert.encode(points)) {
                codes.append(codes.size(), code);
            }
            return new Index(insert, SearchParameters.base(insert), codes);
        }

        ScanResult search(float[] query, Tuning tuning, int minimum, IntPredicate accept) {
            return codes.search(search, search.reduce(query), ScanPlan.fixed(tuning), minimum, Eligible.most(accept));
        }

        /** The share of the ten true neighbours that are among 60 candidates, from a third of the partitions. */
        double recall(float[][] points, float[][] queries) {
            long found = 0;
            for (float[] query : queries) {
                int[] slots = search(query, Tuning.of(insert.partitions() / 3, 60), 10, _ -> true)
                        .slots();
                Arrays.sort(slots);
                found += Arrays.stream(Points.nearest(insert.metric(), points, query, 10))
                        .filter(slot -> Arrays.binarySearch(slots, slot) >= 0)
                        .count();
            }
            return found / (10.0 * queries.length);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "COSINE,7,0,1", "COSINE,65,30,1", "COSINE,40,0,1e-30", "DOT,7,0,1", "DOT,65,30,1", "DOT,40,0,1e16",
        "DOT,40,0,1e-30", "L2,1,0,1", "L2,7,0,1", "L2,385,1000,1", "L2,40,0,1e16", "L2,40,0,1e-30"
    })
    void candidatesHoldTheNeighboursAtAnyDimensionMeanAndMagnitude(
            Metric metric, int dimension, float shift, float scale) {
        float[][] all = Points.correlated(dimension == 1 ? 530 : 1530, dimension, shift, scale);
        float[][] points = Arrays.copyOfRange(all, 30, all.length);
        assertThat(Index.of(metric, points).recall(points, Arrays.copyOf(all, 30)))
                .isGreaterThan(0.9);
    }

    @Test
    void aScanCanBeCancelledAndLeavesNothingBehindForTheNext() {
        int[] whole = INDEX.search(POINTS[0], EVERYTHING, 0, _ -> true).slots();
        Set<Integer> met = new HashSet<>();
        Runnable cancel = () -> {
            throw new CancellationException();
        };

        assertThatThrownBy(() -> YieldPoint.handledBy(cancel, () -> INDEX.search(POINTS[0], EVERYTHING, 0, met::add)))
                .isInstanceOf(CancellationException.class);

        assertThat(met).hasSizeLessThan(whole.length);
        assertThat(INDEX.search(POINTS[0], EVERYTHING, 0, _ -> true).slots()).isEqualTo(whole);
    }

    @Test
    void theWidestCodesDoNotOverflow() {
        float[][] points = Points.correlated(600, 1100, 0, 1);
        Index index = Index.of(Metric.L2, points, BuildPlan.of(600, 1100, 1100, null));
        assertThat(index.insert().reducedDimension()).isEqualTo(BuildPlan.MAX_REDUCED_DIMENSION);
        assertThat(index.recall(points, Arrays.copyOf(points, 20))).isGreaterThan(0.9);
    }

    @Test
    void theLengthOfAQueryDoesNotMatterToTheDotProduct() {
        float[][] queries = Points.correlated(20, 40, 0, 1e-6f);
        assertThat(Index.of(Metric.DOT, POINTS).recall(POINTS, queries)).isGreaterThan(0.9);
    }

    @Test
    void oneFarOutlierSpoilsNothingAndIsFound() {
        float[][] points = POINTS.clone();
        points[99] = Points.correlated(1, 40, 0, 1e17f)[0];
        Index index = Index.of(Metric.L2, points);
        assertThat(index.recall(points, Arrays.copyOf(points, 20))).isGreaterThan(0.9);
        assertThat(index.search(points[99], EVERYTHING, 1, _ -> true).slots())
                .hasSize(points.length)
                .contains(99);
    }

    @ParameterizedTest
    @CsvSource({"1,1", "3,7", "3,4096", "1,16384"})
    void aHandfulOfPointsCanBeIndexed(int count, int dimension) {
        float[][] points = Points.correlated(count, dimension, 0, 1);
        int[] slots = Index.of(Metric.L2, points)
                .search(points[count - 1], Tuning.of(1, 5), 5, _ -> true)
                .slots();
        assertThat(slots).hasSize(count).startsWith(count - 1);
    }

    @ParameterizedTest
    @EnumSource
    void identicalPointsCanBeIndexed(Metric metric) {
        float[][] points = new float[5000][];
        Arrays.fill(points, metric == Metric.COSINE ? POINTS[0] : new float[40]);
        assertThat(Index.of(metric, points)
                        .search(POINTS[1], Tuning.of(1, 10), 10, _ -> true)
                        .slots())
                .hasSize(10)
                .doesNotHaveDuplicates();
    }

    /** Replicas compact at different times, and must still break ties alike. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void deadCodesChangeNeitherTheCandidatesNorWhereTheScanStops(boolean stopsEarly) {
        CodePartitions uncompacted = new CodePartitions(INDEX.insert());
        for (byte[] code : INDEX.insert().encode(POINTS)) {
            uncompacted.append(uncompacted.size(), code);
            uncompacted.append(uncompacted.size(), code);
        }
        Tuning thin = Tuning.of(20, 15).withEarlyTermination(stopsEarly ? new EarlyTermination(3, 1) : null);
        for (float[] query : POINTS) {
            ScanResult expected = INDEX.search(query, thin, 1, _ -> true);
            ScanResult found = uncompacted.search(
                    INDEX.search(),
                    INDEX.search().reduce(query),
                    ScanPlan.fixed(thin),
                    1,
                    Eligible.most(slot -> slot % 2 == 0));
            assertThat(Arrays.stream(found.slots()).map(slot -> slot / 2).toArray())
                    .isEqualTo(expected.slots());
            assertThat(found.partitionsScanned()).isEqualTo(expected.partitionsScanned());
        }
    }

    @Test
    void anUnboundedSearchReturnsEverySlotOnceAndBestFirst() {
        ScanResult result = INDEX.search(POINTS[0], EVERYTHING, 1, _ -> true);
        assertThat(Arrays.stream(result.slots()).sorted().toArray())
                .isEqualTo(IntStream.range(0, 3000).toArray());
        assertThat(IntStream.range(0, 3000)
                        .mapToDouble(i -> -result.scores()[i])
                        .toArray())
                .isSorted();
        assertThat(result.partitionsScanned()).isEqualTo(INDEX.insert().partitions());
        assertThat(result.codesScanned())
                .isEqualTo(Arrays.stream(INDEX.insert().encode(POINTS))
                        .mapToLong(code ->
                                Arrays.stream(Code.partitions(code)).distinct().count())
                        .sum())
                .as("some points are in two partitions, and some in three")
                .isBetween(6900L, 7800L);
        assertThat(INDEX.search(POINTS[0], Tuning.of(9999, 20), 1, _ -> true).slots())
                .isEqualTo(Arrays.copyOf(result.slots(), 20));
    }

    @Test
    void thePapersSingleAssignmentStoresEachCodeOnce() {
        Index index =
                Index.of(Metric.L2, POINTS, BuildPlan.of(3000, 40, null, null).withSingleAssignment());
        assertThat(index.search(POINTS[0], EVERYTHING, 1, _ -> true).codesScanned())
                .isEqualTo(3000);
    }

    @Test
    void theScanGoesOnUntilItHoldsTheMinimum() {
        int[] farthest = Arrays.copyOfRange(Points.nearest(Metric.L2, POINTS, POINTS[0], 3000), 2990, 3000);
        Tuning lazy = Tuning.of(1, 1).withEarlyTermination(new EarlyTermination(1, 0));
        assertThat(INDEX.search(
                                POINTS[0],
                                lazy,
                                10,
                                slot -> Arrays.stream(farthest).anyMatch(far -> far == slot))
                        .slots())
                .containsExactlyInAnyOrder(farthest);
    }

    @Test
    void theScanStopsAtNprobeOrEarlierWhenPartitionsAddNothing() {
        Tuning tuning = Tuning.of(60, 10);
        assertThat(INDEX.search(POINTS[0], tuning, 10, _ -> true).partitionsScanned())
                .isEqualTo(60);
        assertThat(INDEX.search(POINTS[0], tuning.withEarlyTermination(new EarlyTermination(0.5, 5)), 10, _ -> true)
                        .partitionsScanned())
                .isBetween(7, 30);
    }

    @Test
    void onlyCodesThatWouldEnterAreOfferedToThePredicate() {
        int[] asked = {0};
        INDEX.search(POINTS[0], Tuning.of(9999, 10), 10, _ -> ++asked[0] > 0);
        assertThat(asked[0]).isBetween(10, 100);
    }

    @ParameterizedTest
    @EnumSource
    void aCodeScoresTheSameHoweverOftenItsPartitionHasGrown(Metric metric) {
        Index all = Index.of(metric, POINTS);
        ScanResult whole = all.search(POINTS[0], EVERYTHING, 1, _ -> true);
        byte[][] codes = all.insert().encode(POINTS);
        for (int i = 0; i < POINTS.length; i += 7) {
            Index alone = new Index(all.insert(), all.search(), new CodePartitions(all.insert()));
            alone.codes().append(0, codes[whole.slots()[i]]);
            assertThat(alone.search(POINTS[0], EVERYTHING, 1, _ -> true).scores())
                    .containsExactly(whole.scores()[i]);
        }
    }

    @Test
    void blocksWithoutAMatchAreNotScoredAndNoMatchIsLost() {
        BitSet matches = new BitSet();
        IntStream.of(Points.nearest(Metric.L2, POINTS, POINTS[1], 100)).forEach(matches::set);
        ScanResult whole = INDEX.search(POINTS[0], EVERYTHING, 1, matches::get);

        ScanResult skipping = search(
                POINTS[0],
                ScanPlan.fixed(EVERYTHING),
                new Eligible(matches::get, matches.toLongArray(), matches.cardinality()));
        assertThat(skipping.slots()).hasSize(100).isEqualTo(whole.slots());
        assertThat(skipping.codesScanned()).isLessThan(whole.codesScanned() / 2);
    }

    @Test
    void aFloodOfDuplicatesIsCutOffAndWhatBeatsThemIsKept() {
        byte[][] codes = INDEX.insert().encode(Arrays.copyOf(POINTS, 2));
        CodePartitions flooded = new CodePartitions(INDEX.insert());
        for (int slot = 0; slot <= 30_000; slot++) {
            flooded.append(slot, codes[slot < 30_000 ? 1 : 0]);
        }
        ScanPlan wide = new ScanPlan(Tuning.of(1, 1), new ScanRule(1e9f, 100, 1, 1, true));
        assertThat(flooded.search(INDEX.search(), INDEX.search().reduce(POINTS[0]), wide, 10, Eligible.most(_ -> true))
                        .slots())
                .hasSize(ScanRule.mostCandidates(10))
                .startsWith(30_000);
    }

    @Test
    void aCrowdWithinTheMarginWidensIt() {
        Eligible all = Eligible.most(_ -> true);
        int[] usual = search(POINTS[0], new ScanPlan(Tuning.of(1, 1), new ScanRule(0.1f, 0.1f, 1, 1000, true)), all)
                .slots();
        assertThat(usual).hasSizeGreaterThan(30);

        assertThat(search(POINTS[0], new ScanPlan(Tuning.of(1000, 1), new ScanRule(0.1f, 0.1f, 1, 12, true)), all)
                        .slots())
                .startsWith(usual)
                .hasSizeGreaterThan(usual.length);
    }

    @Test
    void manyOrdinaryPointsThatAreNotCloseAreNoCrowd() {
        Random random = new Random(1);
        float[][] scattered = new float[3001][64];
        for (float[] point : scattered) {
            IntStream.range(0, point.length).forEach(i -> point[i] = (float) random.nextGaussian());
        }
        Index index = Index.of(Metric.L2, Arrays.copyOf(scattered, 3000));
        ReducedQuery query = index.search().reduce(scattered[3000]);
        IntFunction<ScanResult> withCrowd = crowd -> index.codes()
                .search(
                        index.search(),
                        query,
                        new ScanPlan(Tuning.of(1000, 1), new ScanRule(1, 0.025f, 0.5f, crowd, true)),
                        10,
                        Eligible.most(_ -> true));
        ScanResult usual = withCrowd.apply(1000);
        ScanResult suspected = withCrowd.apply(12);
        assertThat(suspected.codesScanned()).isEqualTo(2 * usual.codesScanned());
        assertThat(suspected.slots()).isEqualTo(usual.slots());
    }

    @Test
    void aPartitionWithFewMatchesIsScannedOnlyWellWithinTheReach() {
        MatchDensity density = new MatchDensity();
        assertThat(density.isWorthScanning(1, 100, 0))
                .as("the first has nothing to fall short of")
                .isTrue();
        assertThat(density.isWorthScanning(80, 100, 0)).isTrue();
        assertThat(density.isWorthScanning(60, 100, 0)).isTrue();
        assertThat(density.isWorthScanning(5, 100, 0)).isFalse();
        assertThat(density.isWorthScanning(5, 100, 10)).isTrue();
        assertThat(density.isWorthScanning(1, 100, Float.POSITIVE_INFINITY)).isTrue();
        assertThat(density.isWorthScanning(0, 100, Float.POSITIVE_INFINITY)).isFalse();
    }

    @Test
    void theLeastCandidatesAreNoCrowd() {
        ScanPlan one = new ScanPlan(Tuning.of(4, 1), new ScanRule(-1, 1e-6f, 1, 1, true));
        ScanResult found = INDEX.codes()
                .search(INDEX.search(), INDEX.search().reduce(POINTS[0]), one, 1, Eligible.most(_ -> true));
        assertThat(found.codesScanned())
                .isEqualTo(
                        INDEX.search(POINTS[0], Tuning.of(4, 1), 1, _ -> true).codesScanned());
    }

    @Test
    void aRuleThatIsNotCalibratedOnlyAddsToItsTuning() {
        for (float[] query : Arrays.copyOf(POINTS, 100)) {
            ScanPlan fixed = ScanPlan.fixed(Tuning.of(30, 200));
            ScanResult found = search(query, fixed.adaptive(), Eligible.most(_ -> true));
            assertThat(found.partitionsScanned()).isGreaterThanOrEqualTo(30);
            assertThat(found.slots())
                    .startsWith(INDEX.search(query, Tuning.of(found.partitionsScanned(), 200), 10, _ -> true)
                            .slots());
        }
    }

    private static ScanResult search(float[] query, ScanPlan plan, Eligible eligible) {
        return INDEX.codes().search(INDEX.search(), INDEX.search().reduce(query), plan, 10, eligible);
    }

    @Test
    void aBadAppendIsRefusedAndAddsNothing() {
        CodePartitions codes = new CodePartitions(INDEX.insert());
        byte[] code = INDEX.insert().encode(POINTS)[0];
        assertThatIllegalArgumentException()
                .isThrownBy(() -> codes.append(1, code))
                .withMessageContaining("next slot");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> codes.append(0, new byte[3]))
                .withMessageContaining("bytes");
        code[6] = 1;
        assertThatIllegalArgumentException()
                .isThrownBy(() -> codes.append(0, code))
                .withMessageContaining("partition");
        assertThat(new Index(INDEX.insert(), INDEX.search(), codes)
                        .search(POINTS[0], EVERYTHING, 1, _ -> true)
                        .codesScanned())
                .isZero();
    }

    @Test
    void searchParametersOfAnotherBuildAreRefused() {
        Index other = Index.of(Metric.L2, Points.reversed(POINTS));
        Index mixed = new Index(INDEX.insert(), other.search(), INDEX.codes());
        assertThatIllegalArgumentException().isThrownBy(() -> mixed.search(POINTS[0], EVERYTHING, 1, _ -> true));
    }

    @Test
    void aSearchBesideTheWriterSeesEverySlotAppendedBeforeIt() {
        byte[][] codes = INDEX.insert().encode(POINTS);
        Index growing = new Index(INDEX.insert(), INDEX.search(), new CodePartitions(INDEX.insert()));
        CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
            for (int slot = 0; slot < 100_000; slot++) {
                growing.codes().append(slot, codes[slot % 3000]);
            }
        });
        do {
            int before = growing.codes().size();
            int[] slots = growing.search(POINTS[0], EVERYTHING, 1, slot -> slot < before)
                    .slots();
            assertThat(Arrays.stream(slots).distinct().count())
                    .isEqualTo(before)
                    .isEqualTo(slots.length);
        } while (!writer.isDone());
        writer.join();
    }
}
