package io.hakes.server.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.build.BuildPlan;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks that automatic maintenance keeps up with a growing collection. */
@Tag("long")
class GrowthTest {
    private static final int DIMENSION = 32;
    private static final int BATCH = 5000;

    private final Random random = new Random(1);

    @Test
    void aCollectionThatGrowsFifteenfoldOnOtherTopicsComesBackToItsTarget(@TempDir Path directory) {
        try (Deployment server = Deployment.standalone(directory, "--hakes.upkeep.settle-time=2s")) {
            TestCollection c = new TestCollection(server::api, "growing");
            server.api()
                    .put(c.path(), Map.of("dimension", DIMENSION, "metric", "l2", "targetRecall", 0.95))
                    .expect(201);
            load(c, 0, 10_000, topics(5));
            awaitTunedOn(c, 10_000);

            Supplier<float[]> later = topics(70);
            load(c, 10_000, 150_000, later);
            awaitTunedOn(c, 75_000);

            long found = 0;
            for (int i = 0; i < 500; i++) {
                float[] query = later.get();
                List<String> exact = TestCollection.ids(c.search(Map.of("vector", query, "exact", true)));
                found += TestCollection.ids(c.search(Map.of("vector", query))).stream()
                        .filter(exact::contains)
                        .count();
            }
            // Less than one, or the target would have been met by giving up on the index.
            assertThat(found / 5000.0).isBetween(0.94, 0.995);
            assertThat(c.count()).isEqualTo(150_000);
        }
    }

    /** Waits for a tuned index that has as many partitions as so many points are given. */
    private static void awaitTunedOn(TestCollection c, int points) {
        int partitions = BuildPlan.of(points, DIMENSION, null, null).partitions();
        Api.eventually()
                .atMost(Duration.ofMinutes(10))
                .until(
                        () -> c.describe().get("index"),
                        index -> index.path("tuned").asBoolean()
                                && index.path("partitions").asInt(0) >= partitions);
    }

    private static void load(TestCollection c, int from, int to, Supplier<float[]> vectors) {
        for (int first = from; first < to; first += BATCH) {
            c.upsert(IntStream.range(first, first + BATCH)
                    .mapToObj(id -> TestCollection.point(id, vectors.get()))
                    .toList());
        }
    }

    /** Draws points around so many new centres. */
    private Supplier<float[]> topics(int count) {
        List<float[]> centres = Stream.generate(() -> TestCollection.randomVector(random, DIMENSION))
                .limit(count)
                .toList();
        return () -> {
            float[] centre = centres.get(random.nextInt(count));
            float[] point = TestCollection.randomVector(random, DIMENSION);
            for (int i = 0; i < DIMENSION; i++) {
                point[i] += 2 * centre[i];
            }
            return point;
        };
    }
}
