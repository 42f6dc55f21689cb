package io.hakes.bench.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BlendedNeighboursTest {
    private final Random random = new Random(3);

    @ParameterizedTest
    @EnumSource
    void findsWhatABruteForceSearchOfEveryBlendFinds(Metric metric) {
        BlendedPoints points = points(metric);
        float[][] queries = vectors(70);

        assertThat(BlendedNeighbours.find(points, queries, 10))
                .isDeepEqualTo(ExactNeighbours.find(metric, all(points), queries, 10));
    }

    @Test
    void noTwoPointsAreEqual() {
        BlendedPoints points = points(Metric.COSINE);

        assertThat(Arrays.stream(all(points)).map(Arrays::toString).distinct()).hasSize(points.size());
    }

    private BlendedPoints points(Metric metric) {
        return new BlendedPoints(
                new DataSet("test", metric, vectors(200), new float[0][], List.of(), List.of(), new int[0][]), 9_050);
    }

    private static float[][] all(BlendedPoints points) {
        return IntStream.range(0, points.size()).mapToObj(points::vector).toArray(float[][]::new);
    }

    /** They lie away from the origin, so that the mean has a part in every blend. */
    private float[][] vectors(int count) {
        float[][] vectors = new float[count][12];
        for (float[] vector : vectors) {
            for (int d = 0; d < vector.length; d++) {
                vector[d] = (float) random.nextGaussian(0.5, 1);
            }
        }
        return vectors;
    }
}
