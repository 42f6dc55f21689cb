package io.hakes.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.InProcessServer;
import io.hakes.index.Metric;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The collection is too small to be indexed, so its recall is 1 whatever the vectors. */
@Tag("long")
class CollectionAuditTest {
    private final Random random = new Random(1);
    private final float[][] queries = vectors().limit(50).toArray(float[][]::new);
    private final DataSet set = new DataSet("random", Metric.L2, queries, queries, List.of(), List.of(), new int[0][]);

    @Test
    void aServerThatGotEveryWritePassesAndOneThatMissedAnyKindFails() throws IOException {
        WriteGenerator generator = generator("a", Duration.ofSeconds(-1));
        try (InProcessServer server = InProcessServer.start()) {
            CollectionClient collection = server.collection().create(set, SoakTarget.SETTINGS);
            WriteGenerator neighbour = generator("b", Duration.ZERO);
            send(collection, neighbour.next());
            for (int i = 0; i < 12; i++) {
                WriteGenerator.Write write = generator.next();
                assertThat(failures(collection, generator)).anyMatch(failure -> failure.contains("does not hold"));
                send(collection, write);
                assertThat(failures(collection, generator)).isEmpty();
            }
            assertThat(failures(collection, neighbour)).isEmpty();
            collection.post("/points/delete", Map.of("tenant", "a", "filter", Map.of("shelf", Map.of("$lt", 3))));
            assertThat(failures(collection, generator))
                    .anyMatch(failure -> failure.contains("text index"))
                    .filteredOn(failure -> failure.contains("recall"))
                    .hasSize(2);
        }
    }

    @Test
    void aServerThatStillShowsThePointsThatShouldHaveExpiredFails() throws IOException {
        WriteGenerator generator = generator("a", Duration.ofHours(1));
        try (InProcessServer server = InProcessServer.start()) {
            CollectionClient collection = server.collection().create(set, SoakTarget.SETTINGS);
            while (generator.lastExpiry().equals(Instant.EPOCH)) {
                send(collection, generator.next());
            }

            assertThat(String.join("; ", failures(collection, generator))).contains("does not hold", "text index");
        }
    }

    private WriteGenerator generator(String tenant, Duration lifetime) {
        List<WriteGenerator.Source> sources = vectors()
                .limit(2000)
                .map(vector -> new WriteGenerator.Source(vector, "some text"))
                .toList();
        return new WriteGenerator(tenant, sources, 300, lifetime);
    }

    private static void send(CollectionClient collection, WriteGenerator.Write write) {
        collection.post(write.route(), write.body());
    }

    private List<String> failures(CollectionClient collection, WriteGenerator generator) {
        Checks checks = new Checks();
        CollectionAudit audit =
                new CollectionAudit("server", collection, generator.tenant(), generator.points(), checks);
        audit.points();
        audit.keywords();
        audit.recall(set);
        return checks.failures();
    }

    private Stream<float[]> vectors() {
        return Stream.generate(
                () -> new float[] {random.nextFloat(), random.nextFloat(), random.nextFloat(), random.nextFloat()});
    }
}
