package io.hakes.index.build;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BaseBuilderTest {
    private static final float[][] POINTS = Points.correlated(1100, 41, 0, 1);
    private static final BuildPlan PLAN = BuildPlan.of(1100, 41, null, null);
    private static final InsertParameters BUILT = BaseBuilder.build(Metric.DOT, POINTS, PLAN, _ -> {});

    @Test
    void theSampleAndItsOrderDecideTheParameters() {
        assertThat(BaseBuilder.build(Metric.DOT, POINTS, PLAN, _ -> {}).toBytes())
                .isEqualTo(BUILT.toBytes());
        assertThat(BaseBuilder.build(Metric.DOT, Points.reversed(POINTS), PLAN, _ -> {})
                        .toBytes())
                .isNotEqualTo(BUILT.toBytes());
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

    @ParameterizedTest
    @CsvSource({"1,1", "3,16384", "160000,768", "2000000000,1", "2000000000,16384"})
    void aPlanAsksForNoMoreThanThereIsOrThanFitsInMemory(long points, int dimension) {
        for (Integer asked : new Integer[] {null, Integer.MAX_VALUE}) {
            BuildPlan plan = BuildPlan.of(points, dimension, asked, asked);
            assertThat((long) plan.sampleSize()).isBetween((long) plan.partitions(), points);
            assertThat((long) plan.sampleSize() * dimension * Float.BYTES).isLessThanOrEqualTo(256L << 20);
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
        assertThatThrownBy(() -> BaseBuilder.build(Metric.L2, POINTS, PLAN, impatient))
                .isInstanceOf(CancellationException.class);
    }
}
