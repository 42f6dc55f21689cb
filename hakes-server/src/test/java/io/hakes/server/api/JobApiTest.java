package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@OnEveryTopology
record JobApiTest(Topology topology) {

    @Test
    void theBuildStartsByItselfAtTheThreshold() {
        TestCollection c = topology.collection(8, "l2");
        c.drop();
        topology.api()
                .put(
                        c.path(),
                        Map.of(
                                "dimension",
                                8,
                                "metric",
                                "l2",
                                "sharding",
                                topology.sharding(),
                                "index",
                                Map.of("buildThreshold", 300)))
                .expect(201);
        c.upsert(randomPoints(300, 8));
        Api.eventually().until(() -> c.describe().at("/index/state").asString().equals("ready"));
        assertThat(topology.api().get("/v1/jobs").ok().get("jobs")).anySatisfy(job -> {
            assertThat(job.get("collection").asString()).isEqualTo(c.name());
            assertThat(job.get("reason").asString()).contains("threshold of 300");
        });
    }

    @Test
    void trainingActivatesOnlyWhatIsBetterAndAnyVersionCanBeActivated() {
        TestCollection c = topology.collection(24, "cosine");
        c.post("/jobs", Map.of("type", "train")).isProblem(409, "index_not_built", "build");
        c.upsert(randomPoints(1000, 24));
        int base = c.run(Map.of("type", "build", "reducedDimension", 8))
                .get("version")
                .asInt();
        JsonNode result = c.run(Map.of("type", "train", "epochs", 1));
        int learned = result.get("version").asInt();
        boolean better = result.get("validationRecall").asDouble()
                > result.get("baselineRecall").asDouble();
        assertThat(c.describe().get("activeParameters").asInt()).isEqualTo(better ? learned : base);

        Map<Integer, JsonNode> answers = new HashMap<>();
        Map<String, ?> searches = Map.of(
                "searches",
                IntStream.range(0, 50)
                        .mapToObj(i -> Map.of("id", "p" + i, "tuning", Map.of("nprobe", 3, "candidates", 1)))
                        .toList());
        for (int version : List.of(base, learned, base, learned)) {
            JsonNode parameters =
                    c.post("/parameters/" + version + "/activate", null).ok().get("parameters");
            assertThat(parameters.valueStream().map(each -> each.get("kind").asString()))
                    .containsExactly("base", "learned");
            assertThat(parameters
                            .valueStream()
                            .filter(each -> each.get("active").asBoolean())
                            .map(each -> each.get("version").asInt()))
                    .containsExactly(version);
            JsonNode answer = c.post("/search/batch", searches).ok();
            assertThat(answer).isEqualTo(answers.computeIfAbsent(version, _ -> answer));
        }
        assertThat(answers.get(learned)).isNotEqualTo(answers.get(base));
        c.post("/parameters/99/activate", null).isProblem(404, "parameters_not_found", "99");
    }

    @Test
    void aSecondIndexJobIsRefusedByNameAndACancelledOneChangesNothing() {
        TestCollection c = topology.collection(64, "l2");
        c.upsert(randomPoints(3000, 64));
        c.run("build");
        JsonNode job = c.post("/jobs", Map.of("type", "train", "epochs", 1000)).expect(202);
        String id = job.get("id").asString();
        c.post("/jobs", Map.of("type", "build")).isProblem(409, "job_conflict", id);
        topology.api().delete("/v1/jobs/" + id).ok();
        assertThat(topology.api().awaitJob(job).get("state").asString()).isEqualTo("cancelled");
        assertThat(topology.api().get(c.path() + "/parameters").ok().get("parameters"))
                .hasSize(1);
        topology.api().get("/v1/jobs/absent").isProblem(404, "job_not_found", "absent");
    }

    @Test
    void eventsFollowAJobToItsEnd() {
        TestCollection c = topology.collection(2, "l2");
        String id =
                c.post("/jobs", Map.of("type", "build")).expect(202).get("id").asString();
        List<String> events = topology.api()
                .get("/v1/jobs/" + id + "/events")
                .text()
                .lines()
                .filter(line -> line.startsWith("data:"))
                .toList();
        JsonNode last = Api.JSON.readTree(events.getLast().substring("data:".length()));
        assertThat(last.get("state").asString()).isEqualTo("succeeded");
        assertThat(last.at("/result/reason").asString()).contains("empty");
        assertThat(last.at("/result/skipped").asString()).startsWith("Nothing was built: the collection is empty");
    }

    @Test
    void aTrainingWithNothingToLearnFromSaysSoAndABuildThatBuiltDoesNot() {
        TestCollection c = topology.collection(8, "l2");
        c.upsert(randomPoints(50, 8));
        JsonNode built = c.run(Map.of("type", "build", "train", true));
        assertThat(built.get("built").asBoolean()).isTrue();
        assertThat(built.has("skipped")).isFalse();

        assertThat(c.run("train").get("skipped").asString()).startsWith("Nothing was trained: ");
        c.post("/points/delete", Map.of("filter", Map.of("n", Map.of("$gte", 0))))
                .ok();
        assertThat(c.run("train").get("skipped").asString()).startsWith("Nothing was trained: ");
    }
}
