package io.hakes.index.embedded;

import static io.hakes.index.embedded.Filter.where;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Searches unlike those that the index was tuned on, with no tuning in between. The points are made up, in topics;
 * {@code ./hakes bench hard} does the same with real embeddings.
 */
@Tag("slow")
class AdaptiveSearchTest {
    private static final int DIMENSION = 64;
    private static final int TOPICS = 50;
    private static final int POINTS = 12_000;
    private static final int COPIES = 400;
    private static final double TARGET = 0.95;

    private final Random random = new Random(1);
    private final List<float[]> topics =
            Stream.generate(() -> near(new float[DIMENSION], 1)).limit(TOPICS).toList();

    @ParameterizedTest
    @EnumSource
    void theTargetHoldsForSearchesThatTheTunerNeverSaw(Metric metric) throws IOException {
        float[] original = inTopic(TOPICS - 1);
        List<Point> copies = IntStream.range(0, COPIES)
                .mapToObj(i -> Point.of("copy" + i, near(original, 0.01)))
                .toList();
        try (HakesIndex index = HakesIndex.inMemory(DIMENSION, metric)) {
            index.upsert(IntStream.range(0, POINTS)
                    .mapToObj(i -> Point.of("p" + i, inTopic(i % TOPICS))
                            .withMetadata(Map.of("topic", i % TOPICS, "round", i / TOPICS)))
                    .toList());
            index.upsert(copies);
            index.build();
            index.tune();

            for (int k : List.of(1, 3, 10, 300)) {
                assertRecall(
                        "k = " + k, index, q -> Search.near(inTopic(q % TOPICS)).k(k), TARGET - 0.02);
            }
            assertRecall("near copies", index, _ -> Search.near(near(original, 0.01)), TARGET - 0.02);
            for (Point copy : copies) {
                assertThat(index.search(copy.vector(), 1, TARGET)).isEqualTo(index.searchExactly(copy.vector(), 1));
            }
            float[] offset = near(new float[DIMENSION], 1);
            assertRecall("another cone", index, q -> Search.near(sum(inTopic(q % TOPICS), offset)), 0.9);
            Filter elsewhere = where("topic").gte(TOPICS / 2);
            assertRecall("far matches", index, q -> Search.near(inTopic(q % 10)).filter(elsewhere), TARGET - 0.02);

            index.delete(where("topic").lt(TOPICS / 5));
            assertRecall("deleted topics", index, q -> Search.near(inTopic(q % 10)), TARGET - 0.02);
            index.delete(where("round").gte(2).or(where("round").absent()));
            assertRecall("nearly all deleted", index, q -> Search.near(inTopic(q % TOPICS)), TARGET - 0.02);
        }
    }

    @Test
    void aSmallIndexIsTunedForHalfTheMissesThatItsTargetAllows() throws IOException {
        try (HakesIndex index = HakesIndex.inMemory(DIMENSION, Metric.COSINE)) {
            index.upsert(IntStream.range(0, 2400)
                    .mapToObj(i -> Point.of("p" + i, inTopic(i % TOPICS)))
                    .toList());
            index.build();
            index.tune();
            assertRecall("a small index", index, q -> Search.near(inTopic(q % TOPICS)), 0.97);
        }
    }

    private static void assertRecall(String name, HakesIndex index, IntFunction<Search> searches, double least) {
        double recall = IntStream.range(0, 200 + 1500 / searches.apply(0).count)
                .mapToObj(searches)
                .mapToDouble(search -> {
                    List<String> exact = ids(index.search(search.exact()));
                    List<String> found = ids(index.search(search.recall(TARGET)));
                    return (double) found.stream().filter(exact::contains).count() / exact.size();
                })
                .average()
                .orElseThrow();
        assertThat(recall).as(name).isGreaterThanOrEqualTo(least);
    }

    private static List<String> ids(List<ScoredPoint> hits) {
        return hits.stream().map(ScoredPoint::id).toList();
    }

    private float[] inTopic(int topic) {
        return near(topics.get(topic), 0.08);
    }

    /** Adds noise to each component, and scales the result to unit length. */
    private float[] near(float[] vector, double deviation) {
        float[] noise = new float[DIMENSION];
        for (int i = 0; i < DIMENSION; i++) {
            noise[i] = (float) (deviation * random.nextGaussian());
        }
        return sum(vector, noise);
    }

    private static float[] sum(float[] a, float[] b) {
        double[] sum =
                IntStream.range(0, DIMENSION).mapToDouble(i -> a[i] + b[i]).toArray();
        double length = Math.sqrt(Arrays.stream(sum).map(x -> x * x).sum());
        float[] unit = new float[DIMENSION];
        for (int i = 0; i < DIMENSION; i++) {
            unit[i] = (float) (sum[i] / length);
        }
        return unit;
    }
}
