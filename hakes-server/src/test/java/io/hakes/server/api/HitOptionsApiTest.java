package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static io.hakes.server.harness.TestCollection.randomVector;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Searches with groupBy, diversity, offset and after. {@link Model} compares them with a plain ranking. */
@OnEveryTopology
class HitOptionsApiTest {

    private final Topology topology;

    HitOptionsApiTest(Topology topology) {
        this.topology = topology;
    }

    @Test
    void groupingFindsKHitsWhenOneGroupHoldsTheNearestTenThousand() {
        TestCollection c = topology.collection(8, "l2");
        Random random = new Random(1);
        c.upsert(IntStream.range(0, 10_000)
                .mapToObj(i -> point("big" + i, randomVector(random, 8), Map.of("doc", "big")))
                .toList());
        c.upsert(IntStream.range(0, 300)
                .mapToObj(i -> {
                    float[] far = randomVector(random, 8);
                    far[0] += 20;
                    return point("far" + i, far, Map.of("doc", i % 30));
                })
                .toList());
        c.run("build");

        JsonNode hits = c.search(Map.of("vector", new float[8], "groupBy", Map.of("key", "doc", "size", 2)));

        assertThat(ids(hits)).hasSize(10).filteredOn(id -> id.startsWith("big")).hasSize(2);
        assertThat(hits.valueStream()
                        .collect(Collectors.groupingBy(hit -> hit.at("/metadata/doc"), Collectors.counting()))
                        .values())
                .allMatch(count -> count <= 2);
        assertThat(hits.valueStream().map(hit -> hit.get("score").asDouble()).toList())
                .isSorted();
    }

    @Test
    void pagingThroughTiesRepeatsAndSkipsNothing() {
        TestCollection c = topology.collection(2, "cosine");
        c.upsert(IntStream.range(0, 90)
                .mapToObj(i -> point("p" + i, 1f, i % 4 / 3f))
                .toList());
        Map<String, Object> request = Map.of("vector", new float[] {0.3f, 0.7f}, "exact", true);

        assertThat(pages(c, request, 7)).isEqualTo(c.nearest(90, 0.3f, 0.7f));
        assertThat(pages(c, Map.of("id", "p5", "exact", true), 7))
                .isEqualTo(ids(c.search(Map.of("id", "p5", "k", 90))))
                .hasSize(89);
    }

    @Test
    void approximatePagesNeverRepeatAHitAndReachTheLastPoints() {
        TestCollection c = topology.collection(16, "l2");
        c.upsert(randomPoints(1500, 16));
        c.run("build");
        float[] query = randomVector(new Random(2), 16);

        List<String> seen = pages(c, Map.of("vector", query, "tuning", Map.of("nprobe", 2, "candidates", 20)), 50);

        assertThat(seen).doesNotHaveDuplicates();
        assertThat(seen.getLast())
                .isEqualTo(ids(c.search(Map.of("vector", query, "k", 1500, "exact", true)))
                        .getLast());
    }

    @Test
    void diversityPassesOverNearCopiesAndKeepsExactScores() {
        TestCollection c = topology.collection(3, "cosine");
        c.upsert(List.of(
                point("best", 1f, 0.30f, 0f),
                point("copy", 1f, 0.31f, 0f),
                point("other", 1f, -0.5f, 0f),
                point("unrelated", 0f, 0f, 1f)));
        float[] query = {1, 0, 0};

        JsonNode diverse = c.search(Map.of("vector", query, "k", 2, "diversity", 0.5));

        assertThat(ids(c.search(Map.of("vector", query, "k", 2, "diversity", 0))))
                .containsExactly("best", "copy");
        assertThat(ids(diverse)).containsExactly("best", "other");
        assertThat(diverse.get(1)).isEqualTo(c.search(Map.of("vector", query)).get(2));
        assertThat(ids(c.search(Map.of("vector", query, "k", 2, "diversity", 1))))
                .containsExactly("best", "unrelated");
        assertThat(ids(c.search(Map.of("vector", query, "diversity", 1, "scoreThreshold", 0.5, "offset", 1))))
                .containsExactly("other", "copy");
    }

    @Test
    void aBatchMixesPlainSearchesWithOthers() {
        TestCollection c = topology.collection(1, "l2");
        c.upsert(IntStream.range(0, 6)
                .mapToObj(i -> point("p" + i, new float[] {i}, Map.of("pair", i / 2)))
                .toList());
        List<?> searches = List.of(
                Map.of("vector", new float[1], "k", 2),
                Map.of("id", "p0", "groupBy", Map.of("key", "pair")),
                Map.of("id", "p0", "k", 1, "offset", 1));

        assertThat(c.post("/search/batch", Map.of("searches", searches)).ok().get("results"))
                .extracting(result -> ids(result.get("hits")))
                .containsExactly(List.of("p0", "p1"), List.of("p1", "p2", "p4"), List.of("p2"));
    }

    @Test
    void optionsThatMakeNoSenseAreRefusedByName() {
        TestCollection c = topology.collection(1, "l2");
        String after = "'after': {'score': 1, 'id': 'a'}";
        Map.of(
                        "'offset': -1",
                        "offset is -1",
                        "'diversity': 1.5",
                        "diversity is 1.5",
                        "'diversity': 0.5, 'k': 1001",
                        "with diversity",
                        "'groupBy': {}",
                        "groupBy.key is required",
                        "'groupBy': {'key': '$id'}",
                        "groupBy.key: ",
                        "'groupBy': {'key': 'a', 'size': 0}",
                        "groupBy.size is 0",
                        "'after': {'id': 'a'}",
                        "after.score is required",
                        "'offset': 1, " + after,
                        "offset and after",
                        "'diversity': 0.1, " + after,
                        "after cannot go with diversity",
                        "'groupBy': {'key': 'a'}, " + after,
                        "after cannot go with groupBy")
                .forEach((fields, detail) -> c.post("/search", ("{'vector': [1], " + fields + "}").replace('\'', '"'))
                        .isProblem(400, "invalid_request", detail));
        c.post("/search", Map.of("vector", new float[1], "offset", 9_995))
                .isProblem(400, "limit_exceeded", "k and offset");
    }

    private static List<String> pages(TestCollection c, Map<String, ?> search, int k) {
        Map<String, Object> request = new HashMap<>(search);
        request.put("k", k);
        List<String> seen = new ArrayList<>();
        for (JsonNode page = c.search(request); !page.isEmpty(); page = c.search(request)) {
            assertThat(ids(page)).noneMatch(seen::contains);
            seen.addAll(ids(page));
            JsonNode last = page.get(page.size() - 1);
            request.put("after", Map.of("score", last.get("score"), "id", last.get("id")));
        }
        return seen;
    }
}
