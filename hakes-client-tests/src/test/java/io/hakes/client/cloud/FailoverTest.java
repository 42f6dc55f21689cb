package io.hakes.client.cloud;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.hakes.client.ClusterInfo;
import io.hakes.client.Consistency;
import io.hakes.client.HakesClient;
import io.hakes.client.HakesCollection;
import io.hakes.client.Hit;
import io.hakes.client.Include;
import io.hakes.client.Metric;
import io.hakes.client.Point;
import io.hakes.client.Scroll;
import io.hakes.client.Search;
import io.hakes.client.harness.Applications;
import io.hakes.client.harness.Server;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.ConfigurableApplicationContext;
import redis.embedded.RedisServer;

/** A cluster of real processes, found through Spring Cloud's discovery. */
@Tag("long")
class FailoverTest {
    private static final int CALLERS = 8;
    private static final int ROUNDS = 30;

    private final Map<String, Point> acknowledged = new ConcurrentHashMap<>();

    @Test
    void killingOneOfTwoGatewaysUnderLoadFailsNoCallAndLosesNoWrite(@TempDir Path data) throws Exception {
        RedisServer redis = Server.startRedis(data);
        String address = "--redis=redis://127.0.0.1:" + redis.ports().getFirst();
        try (Server doomed = new Server("--role=gateway", address);
                Server survivor = new Server("--role=gateway", address);
                var _ = new Server("--role=filter", address);
                var _ = new Server("--role=refine", address);
                ConfigurableApplicationContext application = Applications.of()
                        .run(
                                "--hakes.client.url=lb://hakes",
                                "--hakes.client.api-key=" + Server.API_KEY,
                                "--spring.cloud.discovery.client.simple.instances.hakes[0].uri=" + doomed.url(),
                                "--spring.cloud.discovery.client.simple.instances.hakes[1].uri=" + survivor.url());
                ExecutorService threads = Executors.newFixedThreadPool(CALLERS)) {
            HakesClient client = application.getBean(HakesClient.class);
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> client.cluster().nodes().stream()
                                    .filter(ClusterInfo.Node::ready)
                                    .count()
                            == 4);
            HakesCollection collection = client.collection("load");
            // Another client creates it, or the first reads of ours would be strong, and not test minSequence.
            HakesClient.builder(survivor.url())
                    .apiKey(Server.API_KEY)
                    .build()
                    .collection("load")
                    .create(2, Metric.L2);
            CircuitBreaker breaker = application
                    .getBean(CircuitBreakerRegistry.class)
                    .circuitBreaker("hakes-" + URI.create(doomed.url()).getAuthority());

            List<Future<?>> callers = IntStream.range(0, CALLERS)
                    .<Future<?>>mapToObj(caller -> threads.submit(() -> work(collection, caller, doomed)))
                    .toList();
            for (Future<?> caller : callers) {
                caller.get();
            }

            assertThat(breaker.getState()).isNotEqualTo(CircuitBreaker.State.CLOSED);
            assertThat(acknowledged).hasSize(CALLERS * (ROUNDS + 1));
            assertThat(collection
                            .withConsistency(Consistency.STRONG)
                            .scroll(Scroll.all().include(Include.VECTOR))
                            .collect(toMap(Point::id, point -> point)))
                    .isEqualTo(acknowledged);
        } finally {
            redis.stop();
        }
    }

    /** Each round adds a point, moves the caller's own point to it, and finds both, as a rule at the other gateway. */
    private void work(HakesCollection collection, int caller, Server doomed) {
        for (int round = 0; round < ROUNDS; round++) {
            if (caller == 0 && round == ROUNDS / 3) {
                doomed.close();
            }
            Point added = Point.of("added-" + caller + "-" + round, caller, round);
            Point moved = Point.of("moved-" + caller, caller, round);
            collection.upsert(added, moved);
            acknowledged.putAll(Map.of(added.id(), added, moved.id(), moved));
            assertThat(collection.search(Search.near(caller, round).scoreThreshold(0)))
                    .extracting(Hit::id)
                    .containsExactly(added.id(), moved.id());
        }
    }
}
