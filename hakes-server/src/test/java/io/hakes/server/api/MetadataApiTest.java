package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Nested metadata, times, ordered scrolls and facets, at the edges that the seeded {@link Model} does not reach. */
@OnEveryTopology
class MetadataApiTest {

    private final Topology topology;

    MetadataApiTest(Topology topology) {
        this.topology = topology;
    }

    @Test
    void aDeleteByDateSparesLaterTimesHoweverTheyAreSpelt() {
        TestCollection c = withValues(
                "at", List.of("2025-03-01T10:00:00.500Z", "2025-03-01T06:00:00-05:00", "2025-03-01T11:59:59+02:00"));

        c.post("/points/delete", Map.of("filter", Map.of("at", Map.of("$lt", "2025-03-01T10:00:00Z"))))
                .ok();

        assertThat(ids(c.get("p0", "p1", "p2"))).containsExactly("p0", "p1");
    }

    @Test
    void nestingIsKeptToSixteenLevelsAndItsPathsAreLimited() {
        Object deep = 1;
        for (int level = 0; level < 16; level++) {
            deep = Map.of("a", deep);
        }
        TestCollection c = withValues("a", List.of(deep));

        assertThat(c.get("p0").at("/0/metadata/a")).isEqualTo(Api.JSON.valueToTree(deep));
        assertThat(c.scroll(Map.of("filter", Map.of("a" + ".a".repeat(16), 1)))).hasSize(1);
        upsert(c, Map.of("a", List.of(deep)))
                .isProblem(400, "invalid_request", "metadata key \"a\"", "depth limit of 16");
        Map<String, Integer> wide = IntStream.range(0, 3000).boxed().collect(Collectors.toMap(i -> "k" + i, i -> i));
        upsert(c, Map.of("x".repeat(20_000), wide)).isProblem(400, "limit_exceeded", "id 'new'", "dotted paths");
        c.post("/points/count", Map.of("filter", Map.of("a", Map.of("b", 1))))
                .isProblem(400, "invalid_request", "write the key as a.b");
        assertThat(c.count()).isOne();
    }

    @Test
    void anOrderedScrollEndsWithEachPointOnceThoughEachPageIsMovedToItsEnd() {
        TestCollection c = withValues("n", IntStream.range(0, 45).boxed().toList());
        Map<String, Object> request = new HashMap<>(Map.of("limit", 10, "orderBy", Map.of("key", "n")));
        List<String> seen = new ArrayList<>();
        for (int pages = 0; pages < 5; pages++) {
            JsonNode page = c.post("/points/scroll", request).ok();
            seen.addAll(ids(page.get("points")));
            c.upsert(ids(page.get("points")).stream()
                    .map(id -> point(id, new float[1], Map.of("n", 1000)))
                    .toList());
            assertThat(page.get("nextCursor").isNull()).isEqualTo(pages == 4);
            request.put("cursor", page.get("nextCursor"));
        }

        assertThat(seen).isEqualTo(IntStream.range(0, 45).mapToObj(i -> "p" + i).toList());
    }

    @Test
    void aCursorHoldsOnlyForItsOwnOrdering() {
        TestCollection c = withValues("n", List.of(1, 2, 3));
        Map<String, ?> byN = Map.of("key", "n");
        JsonNode ordered = c.post("/points/scroll", Map.of("limit", 1, "orderBy", byN))
                .ok()
                .get("nextCursor");
        JsonNode plain = c.post("/points/scroll", Map.of("limit", 1)).ok().get("nextCursor");

        for (Map<String, ?> request : List.<Map<String, ?>>of(
                Map.of("cursor", ordered),
                Map.of("cursor", ordered, "orderBy", Map.of("key", "n", "direction", "desc")),
                Map.of("cursor", plain, "orderBy", byN),
                Map.of("cursor", "?", "orderBy", byN))) {
            c.post("/points/scroll", request).isProblem(400, "invalid_request", "cursor");
        }
        c.post("/points/scroll", Map.of("orderBy", Map.of())).isProblem(400, "invalid_request", "orderBy.key");
        c.post("/points/facets", Map.of("key", "n", "limit", 0)).isProblem(400, "invalid_request", "limit is 0");
    }

    @Test
    void valuesThatFillSeveralStageCallsAreOrderedAndCountedExactly() {
        String stem = "x".repeat(50_000);
        TestCollection c = withValues(
                "text",
                IntStream.range(0, 420)
                        .mapToObj(i -> stem + (1000 + Math.min(i, 417)))
                        .toList());

        assertThat(c.scroll(Map.of("limit", 1000, "include", List.of(), "orderBy", Map.of("key", "text"))))
                .extracting(point -> point.get("id").asString())
                .isEqualTo(IntStream.range(0, 420).mapToObj(i -> "p" + i).toList());
        assertThat(c.post("/points/facets", Map.of("key", "text", "limit", 2))
                        .ok()
                        .get("values"))
                .extracting(facet -> facet.get("value").asString().substring(stem.length()) + ":" + facet.get("count"))
                .containsExactly("1417:3", "1000:1");
    }

    private TestCollection withValues(String key, List<?> values) {
        TestCollection c = topology.collection(1, "l2");
        c.upsert(IntStream.range(0, values.size())
                .mapToObj(i -> point("p" + i, new float[1], Map.of(key, values.get(i))))
                .toList());
        return c;
    }

    private static Api.Reply upsert(TestCollection c, Map<String, ?> metadata) {
        return c.post("/points", Map.of("points", List.of(point("new", new float[1], metadata))));
    }
}
