package io.hakes.server.api;

import static io.hakes.server.harness.Api.eventually;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.app.HakesProperties;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.LoopWatch;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import io.lettuce.core.KillArgs;
import io.lettuce.core.RedisClient;
import java.net.InetAddress;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.http.client.ReactorResourceFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Takes every role through its work while {@link LoopWatch} looks on. */
@ExtendWith({LoopWatch.class, Topology.Cleanup.class})
class EventLoopTest {
    private static final float[] QUERY = new float[8];

    @Test
    void theWatchSeesEachKindOfBlockingOnEachKindOfLoop(@TempDir Path folder) {
        Executor http = Topology.STANDALONE
                .deployment()
                .context("server")
                .getBean(ReactorResourceFactory.class)
                .getLoopResources()
                .onServer(true);
        assertSeen(http, "Files.writeString", () -> Files.writeString(folder.resolve("planted"), "x"));
        assertSeen(http, "Files.exists", () -> Files.exists(folder));
        // Spelt so that the JVM has no answer in its cache.
        assertSeen(http, "InetAddress.getByName", () -> InetAddress.getByName("LocalHost"));
        assertSeen(http, "CompletableFuture.get", () -> new CompletableFuture<>().get(20, TimeUnit.MILLISECONDS));
        assertSeen(Schedulers.parallel()::schedule, "Thread.sleep", EventLoopTest::sleep);

        try (RedisClient redis = redis()) {
            // The reply takes a while, so that what follows it runs on Lettuce's thread.
            redis.connect()
                    .reactive()
                    .blpop(0.2, "absent")
                    .then(Mono.fromCallable(EventLoopTest::sleep))
                    .block();
        }
        assertThat(LoopWatch.takeFindings()).singleElement().asString().contains(" on lettuce-", "Thread.sleep");
    }

    @ParameterizedTest
    @EnumSource(names = {"STANDALONE", "CLUSTER_BY_IVF_IN_TWO_GROUPS"})
    void writesSearchesJobsAndBackupsLeaveTheLoopsFree(Topology topology) throws Exception {
        TestCollection c = topology.collection(8, "l2");
        c.upsert(randomPoints(300, 8));
        assertThat(c.nearest(5, QUERY)).hasSize(5);
        c.run("build");
        c.upsert(point("one", QUERY));
        c.post("/points/update", Map.of("points", List.of(Map.of("id", "one", "metadata", Map.of("n", -1)))))
                .ok();
        c.post("/points/delete", Map.of("filter", Map.of("n", Map.of("$gte", 250))))
                .ok();
        c.delete("p0");
        c.run("checkpoint");
        assertThat(ids(c, Map.of("vector", QUERY, "k", 1, "consistency", "strong")))
                .containsExactly("one");
        assertThat(ids(c, Map.of("vector", QUERY, "filter", Map.of("n", 7)))).containsExactly("p7");
        assertThat(c.scroll(Map.of())).hasSize(250);
        c.post("/search", Map.of("vector", new float[3])).expect(400);

        Api api = topology.api();
        byte[] backup = api.http()
                .send(
                        HttpRequest.newBuilder(api.base().resolve(c.path() + "/backup"))
                                .build(),
                        BodyHandlers.ofByteArray())
                .body();
        c.drop();
        api.http()
                .send(
                        HttpRequest.newBuilder(api.base().resolve(c.path() + "/restore"))
                                .POST(BodyPublishers.ofByteArray(backup))
                                .build(),
                        BodyHandlers.discarding());
        assertThat(c.count()).isEqualTo(250);
    }

    @ParameterizedTest
    @EnumSource(names = {"STANDALONE", "CLUSTER_BY_ID"})
    void soDoTheConsoleTheDescriptionAndTheProbes(Topology topology) {
        for (String path : List.of(
                "/",
                "/console/main.js",
                "/v3/api-docs",
                "/swagger-ui/index.html",
                "/swagger-ui/swagger-ui-bundle.js",
                "/actuator/health/readiness",
                "/actuator/prometheus",
                "/v1/cluster")) {
            assertThat(topology.api().get(path).status()).as(path).isEqualTo(200);
        }
        topology.api().get("/absent").expect(404);
        topology.api().get("/v1/absent").expect(404);
    }

    @Test
    void soDoesConnectingToRedisAgain() {
        TestCollection c = Topology.CLUSTER_BY_ID.collection(8, "l2");
        c.upsert(point("before", QUERY));
        try (RedisClient redis = redis()) {
            assertThat(redis.connect().sync().clientKill(KillArgs.Builder.typeNormal()))
                    .isGreaterThanOrEqualTo(6);
        }
        eventually().untilAsserted(() -> c.upsert(point("after", QUERY)));
        eventually().untilAsserted(() -> assertThat(c.nearest(5, QUERY)).hasSize(2));
        Topology.CLUSTER_BY_ID.deployment().awaitReady();
    }

    private static List<String> ids(TestCollection c, Map<String, ?> search) {
        return TestCollection.ids(c.search(search));
    }

    private static RedisClient redis() {
        return RedisClient.create(Topology.CLUSTER_BY_ID
                .deployment()
                .context("server")
                .getBean(HakesProperties.class)
                .redis());
    }

    private static boolean sleep() throws InterruptedException {
        Thread.sleep(1);
        return true;
    }

    private static void assertSeen(Executor loop, String frame, Callable<?> planted) {
        Mono.fromCallable(planted)
                .subscribeOn(Schedulers.fromExecutor(loop))
                .onErrorComplete()
                .block();
        assertThat(LoopWatch.takeFindings()).isNotEmpty().allMatch(stack -> stack.contains(frame));
    }
}
