package io.hakes.server.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.memory.SmallHeap.Layout;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

/** What a full node does. The limit is set low here; {@link LoadShapesTest} fills real heaps. */
@Tag("slow")
class MemoryLimitTest {
    private static final long LIMIT = 6 << 20;
    private static final int BATCH = 5000;

    /** Makes the filter replica a large one too. Small ones do not count against the limit. */
    private static final Map<String, ?> PADDING = Map.of("text", "x".repeat(100));

    @ParameterizedTest
    @EnumSource
    void aFullNodeRefusesWhatWouldGrowItAndDoesAllElse(Layout layout, @TempDir Path directory) throws IOException {
        String limit = "--hakes.memory-limit=" + LIMIT;
        try (Deployment server = layout == Layout.STANDALONE
                ? Deployment.standalone(directory, limit)
                : Deployment.cluster(directory, 1, 1, limit)) {
            TestCollection collection = new TestCollection(server::api, "full");
            Map<String, ?> index = Map.of("autoMaintain", false);
            server.api()
                    .put(collection.path(), Map.of("dimension", 32, "metric", "l2", "index", index))
                    .expect(201);

            int points = fill(collection);

            upsert(collection, points).isProblem(507, "memory_full", "delete points", "larger heap");
            assertThat(collection.count()).isEqualTo(points);
            assertThat(mostUsed(server)).isBetween(LIMIT * 9 / 10, LIMIT);
            JsonNode build = server.api()
                    .awaitJob(collection.post("/jobs", Map.of("type", "build")).expect(202));
            assertThat(build.toString()).contains("failed", "the new index needs");

            server.restart();
            assertThat(collection.nearest(1, vector(7))).containsExactly("7");
            Api.eventually().until(() -> mostUsed(server) > LIMIT * 9 / 10);

            // A fifth is too little for the compaction that comes with every checkpoint.
            int[] everyFifth = IntStream.range(0, points / 5).map(i -> 5 * i).toArray();
            for (int first = 0; first < everyFifth.length; first += BATCH) {
                int[] ids = Arrays.copyOfRange(everyFifth, first, Math.min(everyFifth.length, first + BATCH));
                collection.post("/points/delete", Map.of("ids", ids)).ok();
            }
            Api.eventually().untilAsserted(() -> upsert(collection, points).ok());
            assertThat(collection.count()).isEqualTo(points - everyFifth.length + BATCH);

            collection.drop();
            Api.eventually().until(() -> mostUsed(server) < LIMIT / 10);
        }
    }

    /** Returns the number of points that were accepted before the first 507. */
    private static int fill(TestCollection collection) {
        int points = 0;
        for (Api.Reply reply; (reply = upsert(collection, points)).status() != 507; points += BATCH) {
            reply.ok();
            assertThat(points).as("points accepted").isLessThan(1_000_000);
        }
        return points;
    }

    private static Api.Reply upsert(TestCollection collection, int first) {
        List<?> batch = IntStream.range(first, first + BATCH)
                .mapToObj(id -> TestCollection.point(id, vector(id), PADDING))
                .toList();
        return collection.post("/points", Map.of("points", batch));
    }

    private static float[] vector(int id) {
        float[] vector = new float[32];
        vector[0] = id;
        vector[1] = id % 7;
        return vector;
    }

    private static long mostUsed(Deployment server) {
        return server.nodes().stream()
                .flatMap(node ->
                        server
                                .context(node)
                                .getBean(MeterRegistry.class)
                                .find("hakes.memory.used.bytes")
                                .gauges()
                                .stream())
                .mapToLong(gauge -> (long) gauge.value())
                .max()
                .orElseThrow();
    }
}
