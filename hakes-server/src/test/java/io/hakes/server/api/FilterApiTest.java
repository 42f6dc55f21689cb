package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomVector;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Seeds;
import io.hakes.index.metadata.PlainEvaluator;
import io.hakes.index.metadata.RandomJson;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

@OnEveryTopology
record FilterApiTest(Topology topology) {
    @Test
    void randomFiltersAgreeWithAPlainEvaluatorThroughUpdatesAndDeletes() {
        Random random = Seeds.random(topology.ordinal());
        RandomJson json = new RandomJson(Seeds.vary(topology.ordinal()));
        TestCollection c = topology.collection(4, "l2");
        Map<String, Map<String, Object>> model = new HashMap<>();
        for (int round = 0; round < 6; round++) {
            List<Map<String, Object>> upserts = new ArrayList<>();
            List<Map<String, Object>> updates = new ArrayList<>();
            random.ints(150, 0, 500).mapToObj(i -> "p" + i).forEach(id -> {
                model.put(id, json.metadata());
                upserts.add(point(id, randomVector(random, 4), new HashMap<>(model.get(id))));
            });
            random.ints(100, 0, 500).mapToObj(i -> "p" + i).forEach(id -> {
                Map<String, Object> patch = json.metadata();
                model.getOrDefault(id, new HashMap<>()).putAll(patch);
                updates.add(Map.of("id", id, "metadata", patch));
            });
            c.upsert(upserts);
            c.post("/points/update", Map.of("points", updates)).ok();
            Map<String, Object> doomed = Map.of("skewed", 1L, "$not", json.filter(2));
            c.post("/points/delete", Map.of("filter", doomed)).ok();
            model.entrySet().removeIf(point -> PlainEvaluator.matches(doomed, point.getKey(), point.getValue()));
            if (round % 2 == 1) {
                c.run(round == 3 ? "checkpoint" : "build");
            }
            for (int i = 0; i < 15; i++) {
                check(c, json.filter(3), model, 1 + random.nextInt(3));
            }
        }
    }

    /** The matches are too many to rank them all at once, and their nearest lie in a band that no code can resolve. */
    @Test
    void aFilterThatKeepsOnlyTheFarHalfStillFindsItsNearest() {
        TestCollection c = topology.collection(32, "l2");
        Random random = new Random(1);
        c.upsert(IntStream.range(0, 8000)
                .mapToObj(i -> {
                    float[] vector = randomVector(random, 32);
                    return point(
                            i,
                            vector,
                            Map.of(
                                    "away",
                                    IntStream.range(0, 32)
                                            .mapToDouble(d -> Math.pow(vector[d] - 1, 2))
                                            .sum()));
                })
                .toList());
        c.run("build");
        float[] query = new float[32];
        Arrays.fill(query, 1);
        Map<String, ?> far = Map.of("away", Map.of("$gt", 64));
        assertThat(ids(c.search(
                        Map.of("vector", query, "filter", far, "tuning", Map.of("nprobe", 8, "candidates", 20)))))
                .isEqualTo(ids(c.search(Map.of("vector", query, "filter", far, "exact", true))));
    }

    private static void check(
            TestCollection c, Map<String, Object> filter, Map<String, Map<String, Object>> model, int k) {
        List<String> matches = model.keySet().stream()
                .filter(id -> PlainEvaluator.matches(filter, id, model.get(id)))
                .toList();
        assertThat(c.post("/points/count", Map.of("filter", filter))
                        .ok()
                        .get("count")
                        .asInt())
                .as("%s", filter)
                .isEqualTo(matches.size());
        assertThat(c.scroll(Map.of("filter", filter, "limit", 170, "include", List.of())).stream()
                        .map(point -> point.get("id").asString()))
                .containsExactlyInAnyOrderElementsOf(matches);
        assertThat(ids(c.search(Map.of(
                        "vector",
                        new float[4],
                        "k",
                        k,
                        "filter",
                        filter,
                        "tuning",
                        Map.of("nprobe", 1, "candidates", 1)))))
                .hasSize(Math.min(k, matches.size()))
                .allMatch(matches::contains);
    }
}
