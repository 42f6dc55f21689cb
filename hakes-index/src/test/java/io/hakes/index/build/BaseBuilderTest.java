package io.hakes.index.build;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BaseBuilderTest {
    private static final float[][] POINTS = Points.correlated(1100, 41, 0, 1);
    private static final BuildPlan PLAN = BuildPlan.of(1100, 41, null, null);
    private static final InsertParameters BUILT = BaseBuilder.build(Metric.DOT, Sample.of(POINTS), PLAN, _ -> {});

    @Test
    void theSampleAndItsOrderDecideTheParameters() {
        assertThat(BaseBuilder.build(Metric.DOT, Sample.of(POINTS), PLAN, _ -> {})
                        .toBytes())
                .isEqualTo(BUILT.toBytes());
        assertThat(BaseBuilder.build(Metric.DOT, Sample.of(Points.reversed(POINTS)), PLAN, _ -> {})
                        .toBytes())
                .isNotEqualTo(BUILT.toBytes());
    }

    @Test
    void pointsThatWereDeletedAfterTheDrawArePassedOver() {
        // The head of the sample has gone whole, and half of the rest.
        Sample sample = Sample.of(
                LongStream.range(0, 24_000).toArray(),
                keys -> Arrays.stream(keys)
                        .mapToObj(key -> key < 22_000 || key % 2 == 0 ? null : new float[] {key, 1})
                        .toArray(float[][]::new));

        InsertParameters built = BaseBuilder.build(Metric.L2, sample, new BuildPlan(2, 2, 2000, 1, 24_000), _ -> {});

        assertThat(built.partitions()).isEqualTo(1000);
        assertThat(built.reduction().centring().mean()[0]).isBetween(22_000f, 24_000f);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> BaseBuilder.build(
                        Metric.L2, Sample.of(new long[5], keys -> new float[keys.length][]), PLAN, _ -> {}))
                .withMessageContaining("no points");
    }

    @Test
    void thePartitionsFitTheWholeSampleButNotItsOutliers() {
        // The head lies from 0 to 1 and the rest from 10 to 11, but for some points that are very far away.
        Random random = new Random(1);
        Sample sample = Sample.of(
                LongStream.range(0, 40_000).toArray(),
                keys -> Arrays.stream(keys)
                        .mapToObj(key -> key < 20_000 ? 0 : key % 100 == 0 ? 1e5f : 10)
                        .map(start -> new float[] {start + random.nextFloat(), random.nextFloat()})
                        .toArray(float[][]::new));

        InsertParameters built = BaseBuilder.build(Metric.L2, sample, new BuildPlan(2, 2, 2, 1, 40_000), _ -> {});

        int[] partitions = built.partitionsOf(new float[][] {{0.5f, 0.5f}, {10.5f, 0.5f}, {1e5f, 0.5f}}, 0, 3);
        assertThat(partitions[1]).isNotEqualTo(partitions[0]).isEqualTo(partitions[2]);
    }

    @Test
    void storedParametersEncodeAloneAsTheOriginalsDoInABatch() {
        InsertParameters stored = InsertParameters.fromBytes(BUILT.toBytes());
        assertThat(Arrays.stream(POINTS)
                        .map(point -> stored.encode(new float[][] {point})[0])
                        .toArray(byte[][]::new))
                .isDeepEqualTo(BUILT.encode(POINTS));
        SearchParameters search =
                SearchParameters.fromBytes(SearchParameters.base(BUILT).toBytes());
        assertThat(search.belongTo(stored)).isTrue();
        assertThat(search.reduce(POINTS)[5].values())
                .isEqualTo(search.reduce(POINTS[5]).values());
    }

    @Test
    void damagedParametersAreRefusedBeforeAnythingIsAllocatedForThem() {
        byte[] intact = BUILT.toBytes();
        for (int field = 0; field < 8; field++) {
            byte[] damaged = intact.clone();
            damaged[4 * field + 3] = Byte.MAX_VALUE;
            assertThatIllegalArgumentException().isThrownBy(() -> InsertParameters.fromBytes(damaged));
        }
        for (int length : new int[] {0, 20, intact.length - 1, intact.length + 4}) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> InsertParameters.fromBytes(Arrays.copyOf(intact, length)));
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SearchParameters.fromBytes(intact))
                .withMessageContaining("cannot stand in");
    }

    @Test
    void partitionsKeepGrowingWithTheRootOfThePoints() {
        assertThat(BuildPlan.of(4_000_000, 768, null, null).partitions()).isEqualTo(16_000);
        assertThat(BuildPlan.of(9_000_000, 768, null, null).partitions()).isEqualTo(24_000);
    }

    /** The sample is held in reduced form. */
    @ParameterizedTest
    @CsvSource({"1,1", "3,16384", "160000,768", "2000000000,1", "2000000000,16384"})
    void aPlanAsksForNoMoreThanThereIsOrThanFitsInMemory(long points, int dimension) {
        for (Integer asked : new Integer[] {null, Integer.MAX_VALUE}) {
            BuildPlan plan = BuildPlan.of(points, dimension, asked, asked);
            assertThat((long) plan.sampleSize()).isBetween((long) plan.partitions(), points);
            assertThat((long) plan.sampleSize() * plan.reducedDimension() * Float.BYTES)
                    .isLessThanOrEqualTo(256L << 20);
            assertThat(plan.reducedDimension()).isBetween(1, dimension);
        }
    }

    @Test
    void aProgressCallbackThatThrowsCancelsTheBuild() {
        DoubleConsumer impatient = done -> {
            if (done > 0.5 && done < 1) {
                throw new CancellationException();
            }
        };
        assertThatThrownBy(() -> BaseBuilder.build(Metric.L2, Sample.of(POINTS), PLAN, impatient))
                .isInstanceOf(CancellationException.class);
    }
}
