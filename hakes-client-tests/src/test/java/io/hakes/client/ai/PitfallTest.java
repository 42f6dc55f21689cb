package io.hakes.client.ai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.hakes.client.CollectionSpec;
import io.hakes.client.HakesClient;
import io.hakes.client.HakesCollection;
import io.hakes.client.JobSpec;
import io.hakes.client.Metric;
import io.hakes.client.Point;
import io.hakes.client.harness.LetterModel;
import io.hakes.client.harness.Server;
import io.hakes.client.harness.Shared;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.ai.document.Document;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.VectorStore;
import redis.embedded.RedisServer;

/** Two faults that users have met in other products' clients, before and after the index is built. */
class PitfallTest {
    @Test
    void groupingIsKeptAndALargeBatchIsAccepted() {
        check(Shared.CLIENT);
    }

    @Test
    @Tag("long")
    void soItIsInACluster(@TempDir Path data) throws Exception {
        RedisServer redis = Server.startRedis(data);
        String address = "--redis=redis://127.0.0.1:" + redis.ports().getFirst();
        try (Server gateway = new Server("--role=gateway", address);
                var _ = new Server("--role=filter", address);
                var _ = new Server("--role=refine", address)) {
            HakesClient client = Shared.client(gateway.url()).build();
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> client.cluster().nodes().stream()
                                    .filter(node -> node.ready())
                                    .count()
                            == 3);
            check(client);
        } finally {
            redis.stop();
        }
    }

    private static void check(HakesClient client) {
        String name = Shared.newName();
        VectorStore store = HakesVectorStore.builder(client, new LetterModel())
                .collectionName(name)
                .initializeSchema(true)
                .build();
        store.add(List.of(
                new Document("a only", "x", Map.of("a", true, "b", false, "c", false)),
                new Document("b and c", "x", Map.of("a", false, "b", true, "c", true))));
        SearchRequest grouped = SearchRequest.builder()
                .query("x")
                .filterExpression("(a == true || b == true) && c == true")
                .build();
        HakesCollection wide = client.collection(Shared.newName());
        // A rebuild of its own would take these servers minutes, and hold up the jobs of other tests.
        wide.create(CollectionSpec.of(1536, Metric.COSINE).autoMaintain(false));
        List<Point> points = Shared.points(1000, 1536);
        for (boolean built : List.of(false, true)) {
            if (built) {
                // These servers run without the optimising compiler, so the index is the smallest that there can be.
                wide.delete(points.stream().skip(3).map(Point::id).toList());
                wide.run(JobSpec.build().reducedDimension(2));
                client.collection(name).run(JobSpec.build());
            }
            assertThat(store.similaritySearch(grouped))
                    .extracting(Document::getId)
                    .containsExactly("b and c");
            wide.upsert(points);
            assertThat(wide.get(points.stream().map(Point::id).toList())).isEqualTo(points);
        }
    }
}
