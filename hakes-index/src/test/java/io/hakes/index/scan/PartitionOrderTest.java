package io.hakes.index.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.hakes.index.Seeds;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PartitionOrderTest {

    @Test
    void aScoreThatIsNotFiniteIsAnErrorAndNotAnEndlessSearch() {
        PartitionOrder order = new PartitionOrder();
        order.rank((_, out) -> out[0] = Float.NaN, 100, new float[0], 10);
        assertThatIllegalStateException().isThrownBy(() -> order.partition(99)).withMessageContaining("not finite");
    }

    @Test
    void anyScoresComeOutHighestFirstAndTiesByNumber() {
        Random random = Seeds.random(1);
        List<DoubleSupplier> kinds = List.of(
                random::nextGaussian,
                () -> 0,
                () -> random.nextInt(3),
                () -> random.nextInt(200) == 0 ? 1e30 : random.nextGaussian(),
                () -> 1e-42 * random.nextInt(100),
                () -> -1e12 * random.nextExponential());
        PartitionOrder order = new PartitionOrder();
        for (int trial = 0; trial < 300; trial++) {
            float[] scores = new float[1 + random.nextInt(1 + random.nextInt(3000))];
            for (int p = 0; p < scores.length; p++) {
                scores[p] = (float) kinds.get(trial % kinds.size()).getAsDouble();
            }
            order.rank(
                    (_, out) -> System.arraycopy(scores, 0, out, 0, scores.length),
                    scores.length,
                    new float[0],
                    1 + random.nextInt(400));

            assertThat(IntStream.range(0, scores.length).map(order::partition).toArray())
                    .isEqualTo(IntStream.range(0, scores.length)
                            .boxed()
                            .sorted(Comparator.comparingDouble(p -> -scores[p]))
                            .mapToInt(p -> p)
                            .toArray());
        }
    }
}
