package io.hakes.server.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Seeds;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

@ExtendWith(Topology.Cleanup.class)
class ModelTest {
    private Topology topology;

    @Test
    void randomWritesJobsSwapsAndRestartsAgreeWithAMap() {
        check(Topology.STANDALONE);
    }

    /** With a fixed shape, so that every step runs on two filter groups. */
    @Test
    void soTheyDoInTwoFilterGroupsBeforeDuringAndAfterABuild() {
        topology = Topology.CLUSTER_BY_IVF_IN_TWO_GROUPS;
        TestCollection c = topology.collection(Model.DIMENSION, "l2");
        Model model = new Model(c, Seeds.random(17));
        model.upsert(900);
        indexText(c, model);
        for (String job : List.of("checkpoint", "build", "checkpoint")) {
            for (int i = 0; i < 25; i++) {
                model.write();
                model.checkSearches();
            }
            writeDuring(c, model, Map.of("type", job));
            model.checkContent();
        }
    }

    @Tag("slow")
    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "STANDALONE")
    void soTheyDoInACluster(Topology cluster) {
        check(cluster);
    }

    private void check(Topology shape) {
        topology = shape;
        Random random = Seeds.random(topology.ordinal());
        TestCollection c = topology.collection(Model.DIMENSION, "l2");
        Model model = new Model(c, random);
        model.upsert(900);
        List<String> steps = new ArrayList<>(
                List.of("build", "reshard", "reshard", "train", "swap", "swap", "checkpoint", "checkpoint", "restart"));
        Collections.shuffle(steps, random);
        steps.addAll(0, List.of("build", "text"));
        steps.addAll(List.of("train", "swap", "checkpoint", "restart"));
        for (String step : steps) {
            model.upsert(200);
            switch (step) {
                case "text" -> indexText(c, model);
                case "restart" -> topology.deployment().restart();
                case "swap" -> {
                    JsonNode versions =
                            topology.api().get(c.path() + "/parameters").ok().get("parameters");
                    c.post(
                                    "/parameters/"
                                            + versions.get(random.nextInt(versions.size()))
                                                    .get("version") + "/activate",
                                    null)
                            .ok();
                }
                case "reshard" ->
                    writeDuring(
                            c,
                            model,
                            Map.of(
                                    "type",
                                    "build",
                                    "sharding",
                                    Map.of(
                                            "policy",
                                            random.nextBoolean() ? "id" : "ivf",
                                            "refineShards",
                                            1 + random.nextInt(3),
                                            "filterGroups",
                                            1 + random.nextInt(2))));
                default -> writeDuring(c, model, Map.of("type", step));
            }
            model.checkSearches();
            model.checkContent();
        }
    }

    private void indexText(TestCollection c, Model model) {
        CompletableFuture<JsonNode> patch = CompletableFuture.supplyAsync(() -> topology.api()
                .send("PATCH", c.path(), Map.of("text", Map.of("language", "english")))
                .ok());
        Api.eventually().pollInterval(Duration.ofMillis(1)).until(() -> {
            model.write();
            model.checkSearches();
            return patch.isDone()
                    && patch.join().has("text")
                    && c.describe().at("/text/state").asString().equals("ready");
        });
        topology.api().get("/v1/jobs").ok().get("jobs").forEach(topology.api()::awaitJob);
    }

    private void writeDuring(TestCollection c, Model model, Map<String, ?> request) {
        String path =
                "/v1/jobs/" + c.post("/jobs", request).expect(202).get("id").asString();
        JsonNode job = Api.eventually()
                .pollInterval(Duration.ofMillis(1))
                .until(
                        () -> {
                            model.write();
                            model.checkSearches();
                            return topology.api().get(path).ok();
                        },
                        now -> !now.get("finishedAt").isNull());
        assertThat(job.get("state").asString()).as(job.toString()).isEqualTo("succeeded");
    }
}
