package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.gateway.route.CollectionRouter;
import io.hakes.index.rows.RowKeys;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Scrolls beside writes. */
@OnEveryTopology
record ScrollApiTest(Topology topology) {
    private static final int POINTS = 95;

    @Test
    void upsertingEachPageBackEndsWithEachPointOnce() {
        TestCollection c = loaded();
        List<JsonNode> seen = scroll(c, Map.of(), (page, ids) -> {
            rewrite(c, ids, Map.of());
            if (page == 3 || page == 6) {
                c.run(page == 3 ? "checkpoint" : "build");
            }
        });
        assertThat(idsOf(seen)).isEqualTo(range(0, POINTS));
    }

    @Test
    void addingPointsFasterThanTheyAreReadEnds() {
        TestCollection c = loaded();
        List<JsonNode> seen =
                scroll(c, Map.of(), (page, _) -> rewrite(c, range(1000 + 20 * page, 1020 + 20 * page), Map.of("n", 0)));
        assertThat(idsOf(seen)).isEqualTo(range(0, POINTS));
    }

    @Test
    void aPointThatIsOverwrittenAheadOfTheScrollComesInItsOldPlaceWithItsNewContent() {
        TestCollection c = loaded();
        List<JsonNode> seen = scroll(c, Map.of("filter", Map.of("n", Map.of("$gte", 0))), (page, _) -> {
            if (page == 0) {
                rewrite(c, range(8, 12), Map.of("n", 1000));
                rewrite(c, range(11, 13), Map.of("n", 1000));
                rewrite(c, List.of("p93"), Map.of("n", -1));
                c.delete("p94");
            }
        });
        assertThat(idsOf(seen)).isEqualTo(range(0, 93));
        assertThat(seen.subList(9, 14))
                .map(point -> point.at("/metadata/n").asInt())
                .containsExactly(9, 1000, 1000, 1000, 13);
    }

    @Test
    void aCursorOfTheFirstReleaseGoesOnFromItsPlaceAndEnds() {
        TestCollection c = topology.collection(2, "l2");
        long origin = RowKeys.of(c.upsert(randomPoints(POINTS, 2)), 29);
        String id = topology.deployment()
                .context("server")
                .getBean(CollectionRouter.class)
                .withHead(c.name(), head -> Mono.just(head.state().id()))
                .block();
        CRC32C crc = new CRC32C();
        crc.update((id + ":" + origin).getBytes(StandardCharsets.UTF_8));
        String cursor = Base64.getUrlEncoder()
                .encodeToString(ByteBuffer.allocate(12)
                        .putLong(origin)
                        .putInt((int) crc.getValue())
                        .array());
        List<JsonNode> seen = scroll(c, Map.of("cursor", cursor), (_, ids) -> rewrite(c, ids, Map.of()));
        assertThat(idsOf(seen)).isEqualTo(range(30, POINTS));
    }

    private TestCollection loaded() {
        TestCollection c = topology.collection(2, "l2");
        c.upsert(randomPoints(POINTS, 2));
        return c;
    }

    /** Scrolls by ten, and tells {@code afterPage} the number and the ids of each page. */
    private static List<JsonNode> scroll(
            TestCollection c, Map<String, ?> first, BiConsumer<Integer, List<String>> afterPage) {
        List<JsonNode> seen = new ArrayList<>();
        Map<String, Object> request = new HashMap<>(first);
        request.put("limit", 10);
        for (int page = 0; page == 0 || request.get("cursor") != null; page++) {
            assertThat(page).as("pages so far").isLessThan(30);
            JsonNode answer = c.post("/points/scroll", request).ok();
            answer.get("points").forEach(seen::add);
            request.put("cursor", answer.get("nextCursor").stringValue(null));
            afterPage.accept(page, ids(answer.get("points")));
        }
        return seen;
    }

    private static void rewrite(TestCollection c, List<String> ids, Map<String, ?> metadata) {
        c.upsert(ids.stream()
                .map(id -> point(id, new float[] {id.hashCode() % 7, 1}, metadata))
                .toList());
    }

    private static List<String> idsOf(List<JsonNode> points) {
        return points.stream().map(point -> point.get("id").asString()).toList();
    }

    private static List<String> range(int from, int to) {
        return IntStream.range(from, to).mapToObj(i -> "p" + i).toList();
    }
}
