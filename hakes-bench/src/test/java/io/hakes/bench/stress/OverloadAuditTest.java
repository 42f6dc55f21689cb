package io.hakes.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.Text;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.InProcessServer;
import io.hakes.index.Metric;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
class OverloadAuditTest {
    private final float[][] vectors = IntStream.range(0, ExpensiveRequests.POINTS)
            .mapToObj(row -> new float[] {row, 1})
            .toArray(float[][]::new);
    private final List<Text> texts = Collections.nCopies(vectors.length, new Text("words", Text.Kind.EXAMPLE, ""));
    private final DataSet set = new DataSet("line", Metric.L2, vectors, vectors, texts, texts, new int[0][]);

    @Test
    void onlyAServerThatHoldsExactlyTheAcknowledgedWritesPasses() throws IOException {
        try (InProcessServer server = InProcessServer.start()) {
            Map<String, Object> settings = new HashMap<>(SoakTarget.SETTINGS);
            settings.putAll(CollectionClient.NO_MAINTENANCE);
            CollectionClient collection = server.collection().create(set, settings);
            ExpensiveRequests requests = new ExpensiveRequests(server.uri(), set);
            requests.load().forEach(upsert -> collection.post("/points", upsert));
            byte[] write = requests.writes().apply(101);
            try (RequestSender sender = new RequestSender(server.uri(), _ -> write)) {
                sender.openLoop(1, Duration.ofSeconds(1));
                assertThat(sender.all(LoadResult.Outcome.SERVED)).hasSize(1);
            }

            assertThat(failures(collection, List.of(101), List.of(1, 102))).isEmpty();
            assertThat(failures(collection, List.of(101, 102), List.of())).contains("is lost", "expired", "text index");
            assertThat(failures(collection, List.of(), List.of(101))).contains("429 was applied", "text index");
            collection.post("/points/delete", Map.of("tenant", ExpensiveRequests.smallTenant(3), "ids", List.of(1)));
            assertThat(failures(collection, List.of(101), List.of())).contains("a tenant that got no write");
        }
    }

    private static String failures(CollectionClient collection, List<Integer> acknowledged, List<Integer> shed) {
        Checks checks = new Checks();
        new OverloadAudit(collection, checks).check(acknowledged, shed);
        return String.join("; ", checks.failures());
    }
}
