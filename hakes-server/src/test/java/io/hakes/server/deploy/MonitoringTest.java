package io.hakes.server.deploy;

import static io.hakes.server.harness.Api.eventually;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.Page;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Holds the alert rules and the dashboard in docker/monitoring to a cluster of real processes. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("slow")
class MonitoringTest {
    private static final String CLUSTER_KEY = "the-key-that-prometheus-sends";
    private static final Random RANDOM = new Random(1);

    private static Deployment cluster;
    private static TestCollection collection;
    private static JsonNode rules;
    private static JsonNode dashboard;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        rules = DockerFiles.yaml(Files.readString(Prometheus.FILES.resolve("alerts.yml")))
                .getFirst();
        dashboard = Api.JSON.readTree(Prometheus.FILES.resolve("dashboard.json"));
        cluster = Deployment.processes(
                directory,
                "--hakes.api-key=the-key-of-the-clients",
                "--hakes.cluster-key=" + CLUSTER_KEY,
                "--hakes.upkeep.recall-budget=0.5");
        cluster.addFilter("filter0", 0);
        cluster.addRefine("refine0", 0);
        cluster.awaitReady();
        collection = TestCollection.create(cluster::api, 8, "l2", Map.of());
        collection.upsert(randomPoints(1500, 8));
        collection.run(Map.of("type", "build", "train", false));
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    void everyMetricThatTheyNameIsServed() {
        List<String> named = Stream.of(rules, dashboard)
                .flatMap(file -> file.findValuesAsString("expr").stream())
                .flatMap(MonitoringTest::metricsIn)
                .filter(name -> !name.equals("up")) // Prometheus's own
                .toList();
        assertThat(named).contains("hakes_problems", "hakes_recall", "process_cpu_usage");
        whileSearching(() ->
                assertThat(find("(?m)^(\\w+)", scrape()).distinct().toList()).containsAll(named));
    }

    @Test
    void everyKindOfProblemHasAnAlert() {
        String kind = "hakes_problems\\{[^}]*kind=\"(\\w+)\"";
        assertThat(rules.findValuesAsString("expr").stream().flatMap(expression -> find(kind, expression)))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(find(kind, scrape()).toList());
    }

    @Test
    void theManualListsEveryAlert() {
        assertThat(Page.named("deploy.md").table("Alert").stream().flatMap(row -> Page.code(row.getFirst()).stream()))
                .containsExactlyInAnyOrderElementsOf(rules.findValuesAsString("alert"));
    }

    @Test
    void theRulesPassPromtool() throws IOException {
        Prometheus.promtool("test", "rules", "src/test/resources/alerts-test.yml");
    }

    /** It comes last, since it leaves the cluster without its shard. */
    @Test
    @Order(Integer.MAX_VALUE)
    void everyPanelHasDataAndAnAlertFiresWhenAShardIsKilled(@TempDir Path directory) throws IOException {
        List<String> targets = cluster.nodes().stream()
                .map(node -> cluster.api(node).base().getAuthority())
                .toList();
        try (Prometheus prometheus = Prometheus.start(directory, targets, CLUSTER_KEY)) {
            for (String expression : dashboard.findValuesAsString("expr")) {
                // The panel of problems hides those of which there are none.
                String query = expression.replace("$__rate_interval", "1m").replace(" > 0", "");
                whileSearching(
                        () -> assertThat(prometheus.query(query)).as(query).isNotEmpty());
            }
            // The index was not tuned, so its recall may be low.
            whileSearching(() -> assertThat(prometheus.alerts("pending|firing")).isSubsetOf("HakesRecallLow"));

            cluster.stop("refine0");

            eventually()
                    .pollInterval(Duration.ofMillis(250))
                    .untilAsserted(() -> assertThat(prometheus.alerts("firing")).contains("HakesNoReplica"));
            assertThat(prometheus.alerts("pending|firing")).contains("HakesNodeDown");
        }
    }

    /** Returns every word of an expression that is not a function, an operator, a label or a range. */
    private static Stream<String> metricsIn(String expression) {
        String bare = expression.replaceAll("\\{[^}]*}|\\[[^]]*]|by \\([^)]*\\)|\\w+ ?(?=by \\(|\\()", " ");
        return find("([a-z]\\w*)", bare);
    }

    private static Stream<String> find(String pattern, String text) {
        return Pattern.compile(pattern).matcher(text).results().map(found -> found.group(1));
    }

    private static String scrape() {
        return cluster.nodes().stream()
                .map(node -> cluster.api(node).get("/actuator/prometheus").text())
                .collect(Collectors.joining("\n"));
    }

    /** Some series exist only for a collection that is in use, and recall only once it has been measured. */
    private static void whileSearching(ThrowingRunnable check) {
        eventually().pollInterval(Duration.ofMillis(100)).untilAsserted(() -> {
            for (int i = 0; i < 10; i++) {
                collection.nearest(10, TestCollection.randomVector(RANDOM, 8));
            }
            check.run();
        });
    }
}
