package io.hakes.server.failure;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.MixedLoad;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/** Workers that stop and come back. Each test leaves the cluster whole again. */
@Tag("slow")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ReplicaTest {
    private Deployment cluster;

    @BeforeAll
    void start(@TempDir Path directory) throws IOException {
        cluster = Deployment.cluster(
                directory,
                1,
                3,
                "--hakes.checkpoint.size=100KB",
                "--hakes.log-limit=400KB",
                "--hakes.stage-timeout=20s");
        cluster.addFilter("filterTwin", 0);
        cluster.addRefine("refineTwin", 0);
        cluster.awaitReady();
    }

    @AfterAll
    void stop() {
        cluster.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReplicaThatMissedADeleteAndATrimCatchesUpFromItsPeerAndADroppedCollectionStaysGone(boolean built) {
        TestCollection c = collection(1, built);
        TestCollection reborn = collection(1, built);
        c.upsert(point("a", 9, 9));
        c.run("checkpoint");
        List.of("filterTwin", "refineTwin").forEach(cluster::stop);
        assertThat(c.nearest(1, 9, 9)).containsExactly("a");

        c.delete("a");
        outgrowTheLog(c);
        reborn.drop();
        cluster.api()
                .put(reborn.path(), Map.of("dimension", 3, "metric", "dot", "sharding", Map.of("refineShards", 1)))
                .expect(201);
        List.of("filterTwin", "refineTwin").forEach(cluster::start);
        cluster.awaitReady();

        List.of("filter0", "refine0").forEach(cluster::stop);
        assertThat(ids(c.search(Map.of("vector", new float[] {9, 9}, "consistency", "eventual"))))
                .hasSize(10)
                .doesNotContain("a");
        assertThat(reborn.nearest(1, 1, 1, 1)).isEmpty();
        List.of("filter0", "refine0").forEach(cluster::start);
        cluster.awaitReady();
        List.of(c, reborn).forEach(TestCollection::drop);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLostShardIsNamedAndAWorkerWithNothingToRecoverFromRefusesToServe(boolean built) throws IOException {
        TestCollection c = collection(2, built);
        outgrowTheLog(c);
        cluster.stop("refine1");
        c.post("/search", Map.of("vector", new float[2])).isProblem(503, "unavailable", "refine shard 1");
        JsonNode partial = c.post("/search", Map.of("vector", new float[2], "allowPartial", true))
                .ok();
        assertThat(partial.get("partial").asBoolean()).isTrue();
        assertThat(partial.get("hits")).isNotEmpty();

        FileSystemUtils.deleteRecursively(cluster.data("refine1"));
        cluster.start("refine1");
        Api.eventually().untilAsserted(() -> {
            assertThat(cluster.api("refine1")
                            .get("/actuator/health/readiness")
                            .expect(503)
                            .toString())
                    .contains("trimmed from the log");
            c.post("/search", Map.of("vector", new float[2]))
                    .isProblem(503, "unavailable", "refine shard 1", "no other replica");
        });
        c.drop();
        cluster.awaitReady();
    }

    @Test
    void writersGet429WhileAShardIsAwayAndGoOnWhenItIsBack() {
        TestCollection c = collection(3, false);
        cluster.stop("refine2");
        Api.Reply reply = Stream.generate(() -> c.post("/points", Map.of("points", bulky())))
                .limit(100)
                .filter(each -> each.status() != 200)
                .findFirst()
                .orElseThrow();
        reply.isProblem(429, "overloaded", "refine shard 2");
        assertThat(reply.headers().firstValue("Retry-After")).isPresent();
        cluster.start("refine2");
        cluster.awaitReady();
        c.upsert(bulky());
        c.drop();
    }

    @Test
    void aCollectionMovesFromTwoShardsByIdToThreeByPartitionAndSwapsParametersUnderLoad() {
        TestCollection c = TestCollection.create(
                cluster::api, MixedLoad.DIMENSION, "l2", Map.of("policy", "id", "refineShards", 2));
        try (MixedLoad load = new MixedLoad(c)) {
            c.run("build");
            load.await(20);
            c.run(Map.of("type", "build", "sharding", Map.of("policy", "ivf", "refineShards", 3)));
            load.await(20);
            int learned = c.run(Map.of("type", "train", "epochs", 1, "queries", queries()))
                    .get("version")
                    .asInt();
            List.of(learned, learned - 1, learned)
                    .forEach(version ->
                            c.post("/parameters/" + version + "/activate", null).ok());
            load.await(20);
            load.verify();
            assertThat(load.failedSearches()).isEmpty();
            assertThat(load.failedWrites()).isEmpty();
        }
        assertThat(c.describe().get("sharding").toString())
                .isEqualTo("{\"policy\":\"ivf\",\"refineShards\":3,\"filterGroups\":1}");
        c.drop();
    }

    @Test
    void aSecondGatewaySeesTheFirstOnesWritesAndJobs() {
        cluster.addGateway("second");
        TestCollection first = collection(2, false);
        TestCollection second = new TestCollection(() -> cluster.api("second"), first.name());
        for (int i = 0; i < 30; i++) {
            long sequence = first.upsert(List.of(point("new" + i, 100 + i, 0)));
            Map<String, Object> search = new HashMap<>(Map.of("vector", new float[] {1000, 0}, "k", 1));
            search.putAll(i % 2 == 0 ? Map.of("consistency", "strong") : Map.of("minSequence", sequence));
            assertThat(ids(second.search(search))).containsExactly("new" + i);
        }
        JsonNode job = first.post("/jobs", Map.of("type", "build")).expect(202);
        assertThat(cluster.api("second").awaitJob(job).get("state").asString()).isEqualTo("succeeded");
        cluster.stop("second");
        first.drop();
    }

    private TestCollection collection(int shards, boolean built) {
        TestCollection c = TestCollection.create(cluster::api, 2, "l2", Map.of("refineShards", shards));
        c.upsert(randomPoints(300, 2));
        if (built) {
            c.run("build");
        }
        return c;
    }

    private static List<float[]> queries() {
        Random random = new Random(1);
        return Stream.generate(() -> TestCollection.randomVector(random, MixedLoad.DIMENSION))
                .limit(800)
                .toList();
    }

    /** Writes more to each stream than the log may hold, which succeeds only if it is trimmed. */
    private static void outgrowTheLog(TestCollection c) {
        IntStream.range(0, 8).forEach(_ -> c.upsert(bulky()));
    }

    private static List<Map<String, Object>> bulky() {
        return IntStream.range(0, 100)
                .mapToObj(i -> point("bulk" + i, new float[] {i, -i}, Map.of("pad", "x".repeat(2000))))
                .toList();
    }
}
