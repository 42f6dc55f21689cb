package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static io.hakes.server.harness.TestCollection.randomVector;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** That the parts work together. What recall real embeddings get is for {@code ./hakes bench target} to show. */
@OnEveryTopology
@Tag("slow")
record RecallApiTest(Topology topology) {
    private static final int DIMENSION = 16;

    @Test
    void aSearchTakesItsTuningFromTheMeasuredCurve() {
        TestCollection c = topology.collection(DIMENSION, "l2");
        c.post("/jobs", Map.of("type", "tune")).isProblem(409, "index_not_built", "build");
        c.upsert(randomPoints(1500, DIMENSION));
        c.run("build");
        assertThat(c.describe().at("/index/tuned").asBoolean()).isFalse();
        assertThat(c.run(Map.of("type", "tune", "queries", queries(1, 300)))
                        .get("realQueries")
                        .asBoolean())
                .isTrue();

        JsonNode steps = topology.api().get(c.path() + "/parameters").ok().at("/parameters/0/curve/steps");
        assertThat(steps).hasSizeGreaterThan(40).allSatisfy(step -> {
            Map<String, ?> search = Map.of(
                    "vector", new float[DIMENSION], "k", step.get("k"), "recall", step.get("recall"), "explain", true);
            assertThat(c.post("/search", search).ok().at("/explanation/tuning")).isEqualTo(step.get("tuning"));
        });
        assertThat(c.post("/search", Map.of("id", "p1", "recall", 1, "explain", true))
                        .ok()
                        .at("/explanation/tuning")
                        .isNull())
                .isTrue();
    }

    @Test
    void aQueryAmongNearCopiesRefinesThemAllInOneRoundAndAnOrdinaryOneFew() {
        TestCollection c = topology.collection(DIMENSION, "l2");
        c.upsert(randomPoints(1500, DIMENSION));
        c.run("build");
        c.run("tune");
        List<float[]> copies = queries(3, 300);
        copies.forEach(copy -> IntStream.range(0, DIMENSION).forEach(i -> copy[i] = 0.5f + copy[i] / 1000));
        c.upsert(IntStream.range(0, copies.size())
                .mapToObj(i -> TestCollection.point("copy" + i, copies.get(i), Map.of()))
                .toList());

        JsonNode among = c.post("/search", Map.of("vector", copies.getLast(), "explain", true))
                .ok();
        assertThat(among.get("hits")).isEqualTo(c.search(Map.of("vector", copies.getLast(), "exact", true)));
        assertThat(among.at("/explanation/candidates").asInt()).isGreaterThanOrEqualTo(copies.size());
        JsonNode ordinary =
                c.post("/search", Map.of("id", "p1", "explain", true)).ok().get("explanation");
        assertThat(ordinary.get("candidates").asInt()).isBetween(10, 100);
        assertThat(ordinary.get("codesScanned").asInt()).isBetween(100, 2 * 1800);
    }

    /** Were a stored point its own neighbour, one candidate from one partition would seem enough for k = 1. */
    @Test
    void aCollectionLeftAloneBuildsTrainsTunesMeasuresAndCompacts() {
        TestCollection c = topology.collection(DIMENSION, "l2");
        c.drop();
        topology.api()
                .put(
                        c.path(),
                        Map.of(
                                "dimension",
                                DIMENSION,
                                "metric",
                                "l2",
                                "targetRecall",
                                0.9,
                                "sharding",
                                topology.sharding(),
                                "index",
                                Map.of("buildThreshold", 1000)))
                .expect(201);
        c.upsert(randomPoints(1200, DIMENSION));
        Api.eventually().until(() -> c.describe().at("/index/tuned").asBoolean());

        c.post(
                        "/search/batch",
                        Map.of(
                                "searches",
                                queries(2, 250).stream()
                                        .map(query -> Map.of("vector", query, "k", 1))
                                        .toList()))
                .ok();
        JsonNode measured = Api.eventually()
                .until(
                        () -> c.describe().get("measuredRecall"),
                        now -> now.path("samples").asInt(0) == 250);
        assertThat(measured.get("high").asDouble()).isGreaterThan(0.9);
        assertThat(measured.get("recall").asDouble())
                .isBetween(measured.get("low").asDouble(), 0.999);
        assertThat(topology.api().get(c.path() + "/recall").ok().get("measurements"))
                .contains(measured);
        assertThat(topology.api().get("/actuator/prometheus").text())
                .contains("hakes_recall{collection=\"" + c.name() + "\",kind=\"measured\"}");

        topology.api().send("PATCH", c.path(), Map.of("targetRecall", 0.8)).ok();
        assertThat(c.describe().get("measuredRecall").isNull())
                .as("what was measured for the old target")
                .isTrue();

        c.upsert(randomPoints(1200, DIMENSION));
        Api.eventually().untilAsserted(() -> assertThat(reasons(c)).anyMatch(reason -> reason.contains("tombstones")));
        assertThat(reasons(c).subList(0, 2))
                .containsExactly(
                        "1200 points have reached the build threshold of 1000", "the index has not been trained");
    }

    private List<String> reasons(TestCollection c) {
        return topology.api()
                .get("/v1/jobs")
                .ok()
                .get("jobs")
                .valueStream()
                .filter(job -> job.get("collection").asString().equals(c.name()))
                .map(job -> job.get("reason").asString())
                .toList();
    }

    private static List<float[]> queries(int seed, int count) {
        Random random = new Random(seed);
        return Stream.generate(() -> randomVector(random, DIMENSION))
                .limit(count)
                .toList();
    }
}
