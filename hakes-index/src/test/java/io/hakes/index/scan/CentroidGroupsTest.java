package io.hakes.index.scan;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Tuning;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.params.Assigner;
import io.hakes.index.params.Assignments;
import io.hakes.index.params.CentroidGroups;
import io.hakes.index.params.Centroids;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.PartitionScorer;
import io.hakes.index.params.SearchParameters;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ranking in two levels, on enough made-up centroids for it to be chosen. */
class CentroidGroupsTest {
    private static final int WIDTH = 32;
    private static final int PARTITIONS = CentroidGroups.FEWEST_PARTITIONS + 5;
    private static final float[][] POINTS = Points.correlated(4 * PARTITIONS + 100, WIDTH, 0, 1);
    private static final float[][] QUERIES = Arrays.copyOfRange(POINTS, 4 * PARTITIONS, POINTS.length);
    private static final Centroids CENTROIDS = centroids(PARTITIONS);
    private static final CentroidGroups GROUPS = (CentroidGroups) PartitionScorer.of(CENTROIDS);

    private final PartitionOrder order = new PartitionOrder();

    @Test
    void fewCentroidsAreScoredInOneLevel() {
        assertThat(PartitionScorer.of(centroids(CentroidGroups.FEWEST_PARTITIONS - 1)))
                .isNotInstanceOf(CentroidGroups.class);
    }

    @Test
    void fourTimesThePartitionsTakeAboutTwiceTheScores() {
        CentroidGroups more = new CentroidGroups(centroids(4 * PARTITIONS));
        assertThat(scored(GROUPS)).isLessThan(GROUPS.rows() / 4.0);
        assertThat(scored(more)).isLessThan(2.2 * scored(GROUPS));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 30, 500})
    void nearlyAllOfTheNearestPartitionsComeFirst(int count) {
        long found = 0;
        for (float[] query : QUERIES) {
            Set<Integer> first = new HashSet<>(ranking(GROUPS, query, count, count));
            found += ranking(GROUPS::score, query, count, count).stream()
                    .filter(first::contains)
                    .count();
        }
        assertThat(found).isGreaterThanOrEqualTo(Math.round(0.98 * count * QUERIES.length));
    }

    @Test
    void everyPartitionComesOnceInAnOrderThatDependsOnTheQueryAlone() {
        List<Integer> all = ranking(GROUPS, QUERIES[0], 1, PARTITIONS);
        assertThat(all.stream().sorted())
                .isEqualTo(IntStream.range(0, PARTITIONS).boxed().toList());
        assertThat(ranking(new CentroidGroups(CENTROIDS), QUERIES[0], PARTITIONS, PARTITIONS))
                .isEqualTo(all);
    }

    @Test
    void centroidsThatAreAllTheSameCanBeRanked() {
        CentroidGroups same = new CentroidGroups(new Centroids(new float[1000 * WIDTH], new float[1000]));
        assertThat(ranking(same, QUERIES[0], 1, 1000)).doesNotHaveDuplicates().allMatch(p -> p >= 0 && p < 1000);
    }

    @Test
    void vectorsAreAssignedToTheirNearestPartitionAndTwoOthers() {
        Assigner assigner = new Assigner(CENTROIDS.values(), WIDTH);
        float[][] centroids = Arrays.copyOf(POINTS, PARTITIONS);
        int nearest = 0;
        for (float[] query : QUERIES) {
            int[] partitions = assigner.assign(query, 1, new Assignments(3, 0))[0];
            assertThat(partitions).hasSize(3).doesNotHaveDuplicates();
            nearest += partitions[0] == Points.nearest(Metric.L2, centroids, query, 1)[0] ? 1 : 0;
        }
        assertThat(nearest).isGreaterThanOrEqualTo(QUERIES.length - 2);
    }

    @Test
    void anIndexWithSoManyPartitionsIsBuiltAndSearched() {
        float[][] stored = Arrays.copyOf(POINTS, 3 * PARTITIONS);
        InsertParameters insert = BaseBuilder.build(
                Metric.L2, Sample.of(stored), BuildPlan.of(stored.length, WIDTH, null, PARTITIONS), _ -> {});
        SearchParameters search = SearchParameters.base(insert);
        assertThat(search.centroids()).isInstanceOf(CentroidGroups.class);
        CodePartitions codes = new CodePartitions(insert);
        Arrays.stream(insert.encode(stored)).forEach(code -> codes.append(codes.size(), code));

        ScanPlan plan = ScanPlan.fixed(Tuning.of(8, 10));
        for (int slot = 0; slot < stored.length; slot += 50) {
            assertThat(codes.search(search, search.reduce(stored[slot]), plan, 1, Eligible.most(_ -> true))
                            .slots())
                    .contains(slot);
        }
    }

    private List<Integer> ranking(PartitionScorer scorer, float[] query, int expected, int count) {
        order.rank(scorer, PARTITIONS, query, expected);
        return IntStream.range(0, count).map(order::partition).boxed().toList();
    }

    private static double scored(CentroidGroups groups) {
        return Arrays.stream(QUERIES)
                .mapToInt(query -> groups.cursor(query).open(48, new float[groups.rows()]))
                .average()
                .orElseThrow();
    }

    private static Centroids centroids(int count) {
        float[] values = new float[count * WIDTH];
        for (int p = 0; p < count; p++) {
            System.arraycopy(POINTS[p], 0, values, p * WIDTH, WIDTH);
        }
        return new Centroids(values, new float[count]);
    }
}
