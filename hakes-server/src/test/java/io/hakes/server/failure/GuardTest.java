package io.hakes.server.failure;

import static io.hakes.server.harness.TestCollection.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import io.hakes.core.error.ErrorCode;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The guards of a gateway's workers are set and watched as in any application that uses Resilience4j. */
class GuardTest {
    @Test
    void theyTakeItsPropertiesAndHaveItsMetrics(@TempDir Path directory) throws IOException {
        try (Deployment cluster = Deployment.cluster(
                directory,
                1,
                1,
                "--hakes.stage-timeout=20s",
                "--resilience4j.bulkhead.configs.default.maxConcurrentCalls=77",
                "--resilience4j.circuitbreaker.configs.default.sliding-window-size=2",
                "--resilience4j.circuitbreaker.configs.default.wait-duration-in-open-state=1h")) {
            TestCollection c = TestCollection.create(cluster::api, 2, "l2", Map.of());
            c.upsert(point("a", 1, 2));
            assertThat(c.nearest(1, 0, 0)).containsExactly("a");
            String shard = cluster.api("refine0").base().toString();
            String named = "name=\"" + shard + "\"";

            assertThat(cluster.api().get("/actuator/prometheus").text())
                    .contains("resilience4j_bulkhead_max_allowed_concurrent_calls{" + named + "} 77.0")
                    .containsPattern("resilience4j_circuitbreaker_calls_seconds_count\\{kind=\"successful\"," + named
                            + "} [1-9]")
                    .containsPattern("resilience4j_timelimiter_calls_total\\{kind=\"successful\",name=\"" + shard
                            + " bulk\"} [1-9]");
            TimeLimiterRegistry limiters = cluster.context("server").getBean(TimeLimiterRegistry.class);
            assertThat(Stream.of(shard, shard + " bulk")
                            .map(name -> limiters.find(name)
                                    .orElseThrow()
                                    .getTimeLimiterConfig()
                                    .getTimeoutDuration()))
                    .containsExactly(Duration.ofSeconds(20), Duration.ofSeconds(120));

            CircuitBreaker breaker = cluster.context("server")
                    .getBean(CircuitBreakerRegistry.class)
                    .find(shard)
                    .orElseThrow();
            assertThat(breaker.getCircuitBreakerConfig().getSlidingWindowSize()).isEqualTo(2);
            assertThat(breaker.getCircuitBreakerConfig().getRecordExceptionPredicate())
                    .as("a worker that answers with an error is alive")
                    .rejects(ErrorCode.OVERLOADED.because("busy"))
                    .accepts(new IOException());

            cluster.stop("refine0");
            Api.eventually()
                    .untilAsserted(() -> c.post("/search", Map.of("vector", new float[2]))
                            .isProblem(503, "unavailable", "refine shard 0", "its last calls failed"));
            assertThat(cluster.api().get("/actuator/prometheus").text())
                    .contains("resilience4j_circuitbreaker_state{" + named + ",state=\"open\"} 1.0");
        }
    }

    @Test
    void aWorkerThatHasRestartedIsCalledThoughItsBreakerWasOpen(@TempDir Path directory) throws IOException {
        try (Deployment cluster = Deployment.cluster(
                directory, 1, 1, "--resilience4j.circuitbreaker.configs.default.wait-duration-in-open-state=1h")) {
            TestCollection c = TestCollection.create(cluster::api, 2, "l2", Map.of());
            c.upsert(point("a", 1, 2));
            cluster.stop("refine0");
            Api.eventually()
                    .untilAsserted(() -> c.post("/search", Map.of("vector", new float[2]))
                            .isProblem(503, "unavailable", "its last calls failed"));

            cluster.start("refine0");
            cluster.awaitReady();

            assertThat(c.nearest(1, 0, 0)).containsExactly("a");
        }
    }
}
