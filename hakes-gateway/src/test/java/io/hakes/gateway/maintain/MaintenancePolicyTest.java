package io.hakes.gateway.maintain;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.ParameterVersion;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.collection.TuningResult;
import io.hakes.gateway.recall.Measurement;
import io.hakes.gateway.recall.QuerySamples;
import io.hakes.gateway.recall.UpkeepProperties;
import io.hakes.index.Metric;
import io.hakes.index.tune.RecallCurve;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MaintenancePolicyTest {
    /** The index was built on 20,000 points, and tuned at a cost of 100 before it came to cost what a row says. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            # case | points | dead | settled | rested | new % | queries | cost | recall | need
            nothing has changed | 20000 | 0 | true | true | 0 | 0 | 100 | 0.95 |
            a load is under way | 150000 | 0 | false | true | 90 | 5000 | 100 | 0.5 |
            a load goes on and on | 160000 | 0 | false | true | 90 | 0 | 100 | 0.95 | QUICK_BUILD
            a load has ended | 40000 | 0 | true | false | 50 | 0 | 100 | 0.95 | FULL_BUILD
            most points are gone | 5000 | 0 | true | true | 0 | 0 | 100 | 0.95 | FULL_BUILD
            all points are gone | 0 | 0 | true | true | 0 | 0 | 100 | 0.95 |
            tombstones during a load | 20000 | 6000 | false | false | 0 | 0 | 100 | 0.95 | COMPACT
            enough real queries | 20000 | 0 | true | false | 0 | 3000 | 100 | 0.95 | TRAIN
            a slip, with queries to use | 20000 | 0 | true | false | 0 | 300 | 100 | 0.9 | TUNE
            a slip, and nothing new | 20000 | 0 | true | false | 0 | 100 | 100 | 0.9 |
            a slip, and too few queries| 20000 | 0 | true | true  | 0 | 100 | 100 | 0.9 |
            a dip within chance | 20000 | 0 | true | true | 0 | 300 | 100 | 0.945 |
            overwrites, just after a job | 20000 | 0 | true | false | 30 | 0 | 100 | 0.95 |
            overwrites, after a rest | 20000 | 0 | true | true | 30 | 0 | 100 | 0.95 | TUNE
            dearer on the same data | 20000 | 0 | true | true | 0 | 0 | 200 | 0.95 |
            dearer on new data | 20000 | 0 | true | false | 30 | 0 | 200 | 0.95 | FULL_BUILD
            """)
    void aCollectionGetsTheJobThatItNeeds(
            String name,
            long points,
            long dead,
            boolean settled,
            boolean rested,
            int newPercent,
            int queries,
            int cost,
            double recall,
            MaintenancePolicy.Need need) {
        CollectionStats stats = stats(points, dead, settled, rested, newPercent, queries, tuned(cost, false), recall);
        assertThat(MaintenancePolicy.recommend(stats)
                        .findFirst()
                        .map(MaintenancePolicy.Recommendation::need)
                        .orElse(null))
                .isEqualTo(need);
    }

    @Test
    void aCurveFromRealQueriesIsReplacedOnlyByAGatewayThatHasSome() {
        assertThat(MaintenancePolicy.recommend(stats(20_000, 0, true, true, 30, 299, tuned(100, true), 0.9)))
                .isEmpty();
        assertThat(MaintenancePolicy.recommend(stats(20_000, 0, true, true, 30, 300, tuned(100, true), 0.95)))
                .extracting(MaintenancePolicy.Recommendation::need)
                .containsExactly(MaintenancePolicy.Need.TUNE);
    }

    @Test
    void tuningIsStillAdvisedBehindABuildThatMayKeepFailing() {
        assertThat(MaintenancePolicy.recommend(stats(40_000, 0, true, false, 50, 0, tuned(100, false), 0.9)))
                .extracting(MaintenancePolicy.Recommendation::need)
                .containsExactly(MaintenancePolicy.Need.FULL_BUILD, MaintenancePolicy.Need.TUNE);
    }

    @Test
    void aSampleOfLongVectorsStillGrowsLargeEnoughToTrainOn() {
        QuerySamples samples = new QuerySamples(new UpkeepProperties(true, 0.05, Duration.ZERO, Duration.ofDays(1)));
        for (int i = 0; i < 3100; i++) {
            float[] query = new float[3072];
            query[0] = i;
            samples.offer("c", query, 10, null);
        }
        assertThat(samples.size("c")).isEqualTo(QuerySamples.MIN_TRAINING_QUERIES);
    }

    @Test
    void noQueryIsBothTrainedAndTunedOnEvenAsTheSampleChanges() {
        Random random = new Random(1);
        List<float[]> queries = Stream.generate(() -> new float[] {random.nextFloat()})
                .limit(6000)
                .toList();
        Set<float[]> trained = new HashSet<>(
                JobQueries.sampled(queries.subList(0, 4000), false).training());
        assertThat(JobQueries.sampled(queries.subList(1001, 6000), false).tuning())
                .hasSizeGreaterThan(1500)
                .noneMatch(trained::contains);
        assertThat(trained).hasSizeGreaterThan(2000);
    }

    private static CollectionStats stats(
            long points,
            long dead,
            boolean settled,
            boolean rested,
            int newPercent,
            int queries,
            TuningResult tuned,
            double recall) {
        ParameterVersion version = ParameterVersion.create(1, false);
        BuiltIndex index = BuiltIndex.create(100, 8, 20_000, 10)
                .with(version.with(tuned(100, false)))
                .with(version.with(tuned))
                .activate(1)
                .trained(0);
        CollectionState empty = CollectionState.create(
                "c",
                new Settings(8, Metric.L2, 0.95, null, null, 10_000, true, TimeToLive.NONE, null, null, false),
                new Sharding(ShardPolicy.ID, 1, 1));
        long[] writtenAt =
                IntStream.range(0, 100).mapToLong(i -> i < newPercent ? 11 : 9).toArray();
        Measurement measured = new Measurement(recall, recall - 0.01, recall + 0.01, 500, 0.95, Instant.now());
        return new CollectionStats(
                empty.withGenerations(empty.active().withIndex(index), null),
                points,
                dead,
                settled,
                rested,
                writtenAt,
                queries,
                measured);
    }

    private static TuningResult tuned(int cost, boolean realQueries) {
        return new TuningResult(
                new RecallCurve(
                        new int[] {10},
                        new double[] {0.95},
                        new int[] {5, 30, -1, cost},
                        new RecallCurve.Rules(1, new float[1], new float[1], new int[1])),
                1000,
                realQueries,
                20_000,
                10);
    }
}
