package io.hakes.server.health;

import static io.hakes.server.harness.Api.eventually;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.health.ClusterHealth.await;
import static io.hakes.server.health.ClusterHealth.node;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.app.NodeAddress;
import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.WriteLog;
import io.hakes.core.worker.Worker;
import io.hakes.gateway.GatewayApplication;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.refine.RefineApplication;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.TestRedis;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** One cluster, with two replicas of its filter group and one of each of two shards. Each test leaves it whole. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ClusterHealthTest {
    private final List<TestCollection> created = new ArrayList<>();
    private Path directory;
    private LocalRedis redis;
    private Deployment hakes;

    @BeforeAll
    void start(@TempDir Path home) throws IOException {
        directory = home;
        redis = LocalRedis.start(home.resolve("redis"), Ports.any());
        hakes = Deployment.cluster(
                home,
                new TestRedis(redis.url(), () -> redis.close()),
                1,
                2,
                "--hakes.idle-timeout=1s",
                "--hakes.membership-memory=1h");
        hakes.addFilter("twin", 0);
        hakes.awaitReady();
    }

    @AfterEach
    void dropTheCollections() {
        created.forEach(TestCollection::drop);
        created.clear();
        await(hakes.api(), "healthy");
    }

    @AfterAll
    void stop() {
        hakes.close();
    }

    @Test
    void aLostReplicaDegradesTheServiceAndItsLagCountsWhatItMissesEvenOfAnIdleCollection() {
        TestCollection c = collection(1);
        c.upsert(point("a", 1, 1));
        c.count();
        eventually()
                .until(() -> hakes.context("twin").getBean(Worker.class).openReplicas() == 0
                        && node(hakes.api(), hakes.api("twin")).get("points").asLong() == 1);
        // An idle replica's position is known from the log's record of its checkpoint, which follows a moment later.
        CollectionRouter router = hakes.context("server").getBean(CollectionRouter.class);
        WriteLog log = hakes.context("server").getBean(WriteLog.class);
        String id = c.describe().get("id").asString();
        LogHead head = router.head(id).block();
        long written = head.sequence();
        StreamId group = head.state().active().groups().getFirst();
        eventually()
                .untilAsserted(() ->
                        assertThat(log.checkpoints(id, group).block().values()).containsExactly(written, written));
        hakes.stop("twin");

        JsonNode problem = await(hakes.api(), "degraded", "replica_lost").at("/problems/0");
        assertThat(problem.has("collection")).isFalse();
        assertThat(problem.get("effect").asString())
                .contains("go on", "filter group 0", hakes.api("twin").base().toString());
        assertThat(problem.get("detail").asString()).contains("has stopped", "--role filter --group 0", "60 minutes");

        IntStream.range(0, 7).forEach(i -> c.upsert(point(i, i, i)));
        awaitLagOfTwin(7);
        hakes.stop("server");
        hakes.start("server");
        awaitLagOfTwin(7);
        c.upsert(point("b", 2, 2));
        awaitLagOfTwin(8);

        hakes.start("twin");
        await(hakes.api(), "healthy");
        awaitLagOfTwin(0);
    }

    @Test
    void aShardIsMissedByTheCollectionsThatNeedItAndByNoOthers() {
        TestCollection spared = collection(1);
        hakes.stop("refine1");
        eventually().until(() -> node(hakes.api(), hakes.api("refine1")).has("problem"));
        await(hakes.api(), "healthy");

        TestCollection c = collection(2);
        JsonNode problem = await(hakes.api(), "unavailable", "no_replica").at("/problems/0");
        assertThat(problem.get("collection").asString()).isEqualTo(c.name());
        assertThat(problem.get("effect").asString()).contains("refine shard 1", "fail with 503", "Writes go on");
        assertThat(problem.get("detail").asString())
                .contains(hakes.api("refine1").base().toString(), "--role refine --shard 1");
        assertThat(spared.nearest(1, 0, 0)).isEmpty();

        IntStream.range(0, 5).forEach(_ -> collection(2));
        eventually().untilAsserted(() -> {
            JsonNode shared = hakes.api().get("/v1/cluster").ok().at("/problems/0");
            assertThat(shared.get("effect").asString()).contains("6 collections");
            assertThat(shared.has("collection")).isFalse();
        });
        await(hakes.api(), "unavailable", "no_replica");

        hakes.start("refine1");
        await(hakes.api(), "healthy");
    }

    @Test
    void aShardIsStillMissedOnceItsWorkerIsForgottenAndTheGatewayHasRestarted() {
        TestCollection c = collection(2);
        c.upsert(point("a", 1, 1));
        hakes.stop("refine1");
        // Any node that lists the members deletes those that it no longer remembers.
        try (var forgetful = GatewayApplication.start(
                "--hakes.port=0",
                "--hakes.redis=" + redis.url(),
                "--hakes.membership-memory=1ms",
                "--logging.level.io.hakes=error")) {
            Api fresh = new Api(URI.create(forgetful.getBean(NodeAddress.class).get()));
            fresh.awaitReady();
            assertThat(fresh.get("/v1/cluster").ok().get("status").asString()).isEqualTo("unavailable");
            eventually().until(() -> node(hakes.api(), hakes.api("refine1")).isMissingNode());

            for (Api gateway : List.of(fresh, hakes.api())) {
                JsonNode cluster = await(gateway, "unavailable", "no_replica");
                assertThat(cluster.findValues("ready")).allMatch(JsonNode::asBoolean);
                assertThat(cluster.at("/problems/0/collection").asString()).isEqualTo(c.name());
            }
        }
        hakes.start("refine1");
        await(hakes.api(), "healthy");
    }

    @Test
    void aWorkerThatHoldsItsLeaseButCannotBeReachedServesNothing() throws IOException {
        TestCollection c = collection(3);
        String nowhere = "http://127.0.0.1:" + Ports.any();
        try (var _ = RefineApplication.start(
                "--hakes.port=0",
                "--hakes.shard=2",
                "--hakes.redis=" + redis.url(),
                "--hakes.data=" + directory.resolve("astray"),
                "--hakes.advertise=" + nowhere,
                "--logging.level.io.hakes=error")) {
            eventually()
                    .untilAsserted(() -> assertThat(await(hakes.api(), "unavailable", "no_replica")
                                    .at("/problems/0/detail")
                                    .asString())
                            .contains(nowhere, "this gateway cannot connect to it"));
            assertThat(node(hakes.api(), new Api(URI.create(nowhere)))
                            .get("ready")
                            .asBoolean())
                    .isFalse();
            c.post("/search", Map.of("vector", new float[2])).isProblem(503, "unavailable", nowhere);
        }
    }

    @Test
    void theAnswerSaysWhenRedisIsAway() throws IOException {
        TestCollection c = collection(2);
        c.upsert(point("a", 1, 1));
        // Only a search shows that the point's shard has it too.
        assertThat(c.nearest(1, 0, 0)).containsExactly("a");
        redis.close();

        JsonNode cluster = await(hakes.api(), "degraded", "redis_unavailable");
        assertThat(cluster.at("/problems/0/effect").asString()).contains("Writes", "503", "searches go on");
        assertThat(cluster.get("nodes").size()).isGreaterThanOrEqualTo(5);
        assertThat(c.nearest(1, 0, 0)).containsExactly("a");
        assertThat(hakes.api().get(c.path() + "/traffic").ok().get("searches").asInt())
                .isEqualTo(2);

        redis = LocalRedis.start(directory.resolve("redis"), redis.port());
        await(hakes.api(), "healthy");
    }

    private void awaitLagOfTwin(long writes) {
        eventually()
                .untilAsserted(() -> assertThat(
                                node(hakes.api(), hakes.api("twin")).get("lag").asLong())
                        .isEqualTo(writes));
    }

    private TestCollection collection(int shards) {
        created.add(TestCollection.create(hakes::api, 2, "l2", Map.of("refineShards", shards, "filterGroups", 1)));
        return created.getLast();
    }
}
