package io.hakes.server.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.job.JobRunner;
import io.hakes.gateway.maintain.GenerationLifecycle;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.write.CollectionWriter;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** The copying of old points into a new generation, in a cluster with two shards. */
class BackfillTest {
    private static Deployment cluster;

    private final TestCollection c = TestCollection.create(cluster::api, 2, "l2", Map.of());
    private final CollectionRouter router = cluster.context("server").getBean(CollectionRouter.class);
    private final StageTransport transport = cluster.context("server").getBean(StageTransport.class);
    private final CollectionWriter writer = cluster.context("server").getBean(CollectionWriter.class);

    private final CompletableFuture<Map<String, Object>> testEnded = new CompletableFuture<>();

    @BeforeAll
    static void start(@TempDir Path home) throws IOException {
        cluster = Deployment.cluster(home, 1, 2);
    }

    @AfterEach
    void endTheIdleBuild() {
        testEnded.complete(Map.of());
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    void aBuildOfManyBatchesKeepsEveryPointWholeWhetherOrNotTheVectorsMove() {
        c.upsert(points(0, 10_000, "old"));
        List<JsonNode> before = everything();

        c.run(Map.of("type", "build", "train", false));
        assertThat(everything()).isEqualTo(before);

        c.run(Map.of("type", "build", "train", false, "sharding", Map.of("policy", "ivf")));
        assertThat(everything()).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void batchesThatLandLateBackwardsAndTwiceUndoNoWriteAndCarryDocumentsOnlyToANewShard(int shards) {
        c.upsert(points(0, 60, "old"));
        String job = startIdleBuild();
        step(head -> {
            CollectionState state = head.state();
            Generation next =
                    state.active().next(1, job, new Sharding(ShardPolicy.ID, shards, 1), new int[0], null, null);
            return router.append(GenerationLifecycle.announce(head, next, new byte[0]));
        });
        List<StoredPoint> scanned = scanEveryShard();
        assertThat(scanned).hasSize(60).allMatch(point -> (point.document() != null) == (shards == 1));
        c.upsert(points(50, 70, "new"));
        c.delete("p3", "p55");
        c.post("/points/update", Map.of("points", List.of(Map.of("id", "p7", "metadata", Map.of("age", "new")))))
                .ok();
        List<JsonNode> expected = everything();

        List<List<StoredPoint>> batches =
                scanned.stream().gather(Gatherers.windowFixed(7)).toList();
        batches.reversed().forEach(batch -> step(head -> writer.backfill(head, batch)));
        batches.forEach(batch -> step(head -> writer.backfill(head, batch)));
        step(head -> router.append(GenerationLifecycle.activate(head)));

        assertThat(everything()).hasSize(68).isEqualTo(expected);
        assertThat(c.scroll(Map.of("filter", Map.of("age", "new")))).hasSize(20);
    }

    /** Upkeep drops a pending generation unless its job is under way. This job lasts until the test ends. */
    private String startIdleBuild() {
        JobRunner runner = cluster.context("server").getBean(JobRunner.class);
        return step(head -> runner.submit(head.state(), Job.Type.BUILD, "a test", _ -> testEnded.join()))
                .id();
    }

    private List<StoredPoint> scanEveryShard() {
        CollectionRoute route = step(head -> Mono.just(CollectionRoute.at(head)));
        RefineCall.Scan scan =
                new RefineCall.Scan(0, Long.MAX_VALUE, CollectionWriter.neededForBackfill(route.state()));
        List<StoredPoint> points = new ArrayList<>();
        route.shards()
                .forEach(shard ->
                        points.addAll(transport.call(route.target(shard), scan).block()));
        return points;
    }

    private <T> T step(Function<LogHead, Mono<T>> work) {
        return router.withHead(c.name(), work).block();
    }

    private List<JsonNode> everything() {
        return c.scroll(Map.of("limit", 5000, "include", List.of("vector", "metadata", "document")));
    }

    private static List<Map<String, Object>> points(int from, int to, String age) {
        return IntStream.range(from, to)
                .mapToObj(i -> Map.<String, Object>of(
                        "id",
                        "p" + i,
                        "vector",
                        new float[] {i % 100, i / 100f},
                        "metadata",
                        Map.of("age", age),
                        "document",
                        age + " text " + i))
                .toList();
    }
}
