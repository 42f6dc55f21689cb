package io.hakes.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.InProcessServer;
import io.hakes.index.Metric;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
class CollectionAuditTest {
    private final Random random = new Random(1);

    /** The collection is too small to be indexed, so its recall is 1 whatever the vectors. */
    @Test
    void aServerThatGotEveryWritePassesAndOneThatMissedAnyKindFails() throws IOException {
        WriteGenerator generator = new WriteGenerator(vectors().limit(2000).toList(), 300);
        float[][] queries = vectors().limit(50).toArray(float[][]::new);
        DataSet set = new DataSet("random", Metric.L2, queries, queries, List.of(), List.of(), new int[0][]);
        try (InProcessServer server = InProcessServer.start()) {
            CollectionClient collection = server.collection().create(set, Map.of());
            for (int i = 0; i < 12; i++) {
                WriteGenerator.Write write = generator.next();
                assertThat(failures(collection, generator, set)).anyMatch(failure -> failure.contains("does not hold"));
                collection.post(write.route(), write.body());
                assertThat(failures(collection, generator, set)).isEmpty();
            }
            collection.post("/points/delete", Map.of("filter", Map.of("shelf", Map.of("$lt", 3))));
            assertThat(failures(collection, generator, set))
                    .filteredOn(failure -> failure.contains("recall"))
                    .hasSize(2);
        }
    }

    private static List<String> failures(CollectionClient collection, WriteGenerator generator, DataSet set) {
        Checks checks = new Checks();
        CollectionAudit audit = new CollectionAudit("server", collection, generator.points(), checks);
        audit.points();
        audit.recall(set);
        return checks.failures();
    }

    private Stream<float[]> vectors() {
        return Stream.generate(
                () -> new float[] {random.nextFloat(), random.nextFloat(), random.nextFloat(), random.nextFloat()});
    }
}
