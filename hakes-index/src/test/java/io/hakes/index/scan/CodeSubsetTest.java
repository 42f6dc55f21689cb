package io.hakes.index.scan;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Tuning;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Subsets of the even slots of an index, in which slot 2i holds point i. */
class CodeSubsetTest {
    private static final int LARGE = CodeSubset.LONGEST_LIST + 1000;
    private static final float[][] POINTS = Points.correlated(LARGE + 20, 24, 0, 1);
    private static final float[][] QUERIES = Arrays.copyOfRange(POINTS, LARGE, POINTS.length);
    private static final ScanPlan MEASURED =
            new ScanPlan(Tuning.of(8, 60), new ScanRule(0.3f, 0.1f, 0.5f, Integer.MAX_VALUE, true));

    private record Index(InsertParameters insert, SearchParameters search, byte[][] codes, CodeSubset subset) {
        static Index of(Metric metric) {
            InsertParameters insert = BaseBuilder.build(
                    metric, Sample.of(Arrays.copyOf(POINTS, 5000)), BuildPlan.of(5000, 24, null, null), _ -> {});
            return new Index(insert, SearchParameters.base(insert), insert.encode(POINTS), new CodeSubset());
        }

        ScanResult search(int size, float[] query, ScanPlan plan) {
            int[] slots = IntStream.range(0, size).map(i -> 2 * i).toArray();
            var source = new CodeSubset.Source(new CodePartitions(insert), slots, slot -> codes[slot / 2]);
            return subset.search(source, search, search.reduce(query), plan, 10, slot -> slot < 2 * size);
        }
    }

    @ParameterizedTest
    @CsvSource({"COSINE", "DOT", "L2"})
    void theCandidatesOfAGrowingListHoldTheNeighbours(Metric metric) {
        Index index = Index.of(metric);
        // The last size is that of an older snapshot.
        for (int size : new int[] {2000, 3000, 20_000, 2500}) {
            int found = 0;
            for (float[] query : QUERIES) {
                ScanResult result = index.search(size, query, MEASURED);
                assertThat(Arrays.stream(result.slots())).allMatch(slot -> slot % 2 == 0 && slot < 2 * size);
                found += (int) Arrays.stream(Points.nearest(metric, Arrays.copyOf(POINTS, size), query, 10))
                        .filter(point -> Arrays.stream(result.slots()).anyMatch(slot -> slot == 2 * point))
                        .count();
            }
            assertThat(found).as("among %d", size).isGreaterThan(9 * QUERIES.length);
            // By the dot product, a point need not be its own neighbour.
            if (metric != Metric.DOT) {
                assertThat(index.search(size, POINTS[size - 1], MEASURED).slots())
                        .contains(2 * (size - 1));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"COSINE", "DOT", "L2"})
    void aLargeSubsetAnswersAsAnIndexOfItsCodesAloneWould(Metric metric) {
        Index index = Index.of(metric);
        CodePartitions alone = new CodePartitions(index.insert);
        for (int size : new int[] {LARGE - 500, LARGE}) {
            while (alone.size() < size) {
                alone.append(alone.size(), index.codes[alone.size()]);
            }
            for (float[] query : QUERIES) {
                int[] expected = alone.search(
                                index.search, index.search.reduce(query), MEASURED, 10, Eligible.most(_ -> true))
                        .slots();
                assertThat(index.search(size, query, MEASURED).slots())
                        .hasSizeGreaterThanOrEqualTo(10)
                        .containsExactly(Arrays.stream(expected).map(i -> 2 * i).toArray());
            }
        }
    }

    @Test
    void aLargeSubsetIsScannedInPartOnlyIfTheReachHasBeenMeasured() {
        Index index = Index.of(Metric.L2);
        assertThat(index.search(LARGE, QUERIES[0], MEASURED).codesScanned()).isLessThan(LARGE / 2);
        assertThat(index.search(LARGE, QUERIES[0], ScanPlan.fixed(Tuning.of(8, 60)))
                        .codesScanned())
                .isEqualTo(LARGE);
    }

    @Test
    void aListIsScannedAgainForACrowdOnlyIfTheNeighboursAreClose() {
        Index index = Index.of(Metric.L2);
        ScanPlan close = new ScanPlan(Tuning.of(8, 60), new ScanRule(0, 0.1f, 100, 10, true));
        ScanPlan far = new ScanPlan(Tuning.of(8, 60), new ScanRule(0, 0.1f, 0.001f, 10, true));
        assertThat(index.search(3000, QUERIES[0], far).slots()).hasSizeGreaterThan(10);
        assertThat(index.search(3000, QUERIES[0], far).codesScanned()).isEqualTo(3000);
        assertThat(index.search(3000, QUERIES[0], close).codesScanned()).isEqualTo(6000);
    }
}
