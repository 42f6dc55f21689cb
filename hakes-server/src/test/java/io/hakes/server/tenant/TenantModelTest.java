package io.hakes.server.tenant;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Seeds;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Several tenants with equal ids make random calls. Each has a model: a plain collection of its own that is given the
 * same calls, and must give the same answers, keyword scores included.
 */
@OnEveryTopology
@Tag("slow")
class TenantModelTest {

    private static final Map<String, Object> SETTINGS =
            Map.of("dimension", 4, "metric", "l2", "text", Map.of("language", "none"));

    /** Names that would run into each other, or into their ids, under a careless encoding. */
    private static final List<String> TENANTS = List.of("a", "a\0", "a\1", "a\0p");

    private static final List<String> WORDS = List.of("tea", "milk", "lemon", "sugar", "pot", "cup");

    private final Random random = Seeds.random(19);
    private final Topology topology;
    private final Map<String, TestCollection> models = new TreeMap<>();
    private TestCollection shared;

    TenantModelTest(Topology topology) {
        this.topology = topology;
    }

    @Test
    void eachTenantSeesWhatItWouldInACollectionOfItsOwn() {
        shared = topology.collection(with(SETTINGS, "multiTenant", true));
        TENANTS.forEach(tenant -> models.put(tenant, topology.collection(SETTINGS)));
        // Enough rows that the others are a small share, and that one tenant's codes are scanned.
        for (int batch = 0; batch < 6; batch++) {
            shared.post("/points", Map.of("tenant", "crowd", "points", points(1000, 1_000_000)))
                    .ok();
        }
        for (int step = 0; step < 400; step++) {
            String tenant = pick(TENANTS);
            if (random.nextInt(3) == 0) {
                write(tenant);
            } else {
                read(tenant);
            }
            if (step % 100 == 50) {
                shared.run(step == 150 ? "build" : "erase");
            }
        }

        Map<String, Long> listed = new LinkedHashMap<>();
        for (String cursor = ""; cursor != null; ) {
            JsonNode page = topology.api()
                    .get(shared.path() + "/tenants?limit=2" + cursor)
                    .ok();
            page.get("tenants")
                    .forEach(each -> listed.put(
                            each.get("tenant").asString(), each.get("count").asLong()));
            cursor = page.get("nextCursor").isNull()
                    ? null
                    : "&cursor=" + page.get("nextCursor").asString();
        }
        assertThat(listed.remove("crowd")).isGreaterThan(5000);
        assertThat(listed.entrySet())
                .containsExactlyElementsOf(models.entrySet().stream()
                        .map(model -> Map.entry(model.getKey(), model.getValue().count()))
                        .filter(entry -> entry.getValue() > 0)
                        .toList());
    }

    private void write(String tenant) {
        switch (random.nextInt(8)) {
            case 0 -> same(tenant, "/points/delete", Map.of("ids", List.of(id(), id())));
            case 1 ->
                same(
                        tenant,
                        "/points/delete",
                        Map.of("filter", Map.of("$and", List.of(filter(), Map.of("n", random.nextInt(5))))));
            case 2 ->
                same(
                        tenant,
                        "/points/update",
                        Map.of("points", List.of(Map.of("id", id(), "metadata", Map.of("n", random.nextInt(5))))));
            case 3 ->
                same(tenant, "/points/update", Map.of("filter", filter(), "metadata", Map.of("n", random.nextInt(5))));
            case 4 ->
                same(tenant, "/points", Map.of("points", points(3, 40), "replace", Map.of("n", random.nextInt(5))));
            default -> same(tenant, "/points", Map.of("points", points(10, 40)));
        }
    }

    private void read(String tenant) {
        Map<String, Object> some = random.nextBoolean() ? Map.of() : Map.of("filter", filter());
        Map<String, Object> near = with(some, "vector", vector());
        switch (random.nextInt(11)) {
            case 0 -> same(tenant, "/points/get", Map.of("ids", List.of(id(), id(), id())));
            case 1 -> same(tenant, "/points/count", some);
            case 2 -> same(tenant, "/points/facets", with(some, "key", "n"));
            case 3 -> sameScroll(tenant, with(some, "limit", 7));
            case 4 -> sameScroll(tenant, with(with(some, "limit", 7), "orderBy", Map.of("key", "n")));
            case 5 -> same(tenant, "/search", with(some, "id", id()));
            case 6 -> same(tenant, "/search", with(near, "groupBy", Map.of("key", "n")));
            case 7 -> same(tenant, "/search", with(with(some, "text", words()), "groupBy", Map.of("key", "n")));
            case 8 -> same(tenant, "/search", with(near, "text", words()));
            case 9 -> {
                JsonNode hits = same(tenant, "/search", with(with(some, "text", words()), "k", 2))
                        .get("hits");
                hits.forEach(hit -> same(
                        tenant,
                        "/search",
                        with(
                                with(some, "text", words()),
                                "after",
                                Map.of("score", hit.get("score"), "id", hit.get("id")))));
            }
            default -> same(tenant, "/search/batch", Map.of("searches", List.of(near, with(near, "exact", true))));
        }
    }

    /** Sequence numbers and paths are each collection's own. */
    private JsonNode same(String tenant, String route, Map<String, Object> request) {
        Api.Reply expected = models.get(tenant).post(route, request);
        JsonNode actual = shared.post(route, with(request, "tenant", tenant)).expect(expected.status());
        assertThat(expected.status()).as(expected.text()).isIn(200, 404);
        assertThat(((ObjectNode) actual)
                        .without(List.of("sequence", "instance"))
                        .toString())
                .as("%s: %s %s", Seeds.flag(), route, Api.JSON.writeValueAsString(request))
                .isEqualTo(((ObjectNode) expected.json())
                        .without(List.of("sequence", "instance"))
                        .toString());
        return actual;
    }

    private void sameScroll(String tenant, Map<String, Object> request) {
        assertThat(shared.scroll(with(request, "tenant", tenant)))
                .as("%s: %s", Seeds.flag(), request)
                .isEqualTo(models.get(tenant).scroll(request));
    }

    private Map<String, Object> filter() {
        return switch (random.nextInt(6)) {
            case 0 -> Map.of("$id", Map.of("$in", List.of(id(), id(), id())));
            case 1 -> Map.of("$not", Map.of("$id", Map.of("$prefix", "p1")));
            case 2 -> Map.of("$or", List.of(Map.of("n", 1), Map.of("$id", Map.of("$ne", id()))));
            case 3 -> Map.of("$text", pick(WORDS));
            default -> Map.of("n", Map.of("$gte", random.nextInt(5)));
        };
    }

    private List<Map<String, Object>> points(int count, int ids) {
        return Stream.generate(() -> Map.<String, Object>of(
                        "id",
                        "p" + random.nextInt(ids),
                        "vector",
                        vector(),
                        "metadata",
                        Map.of("n", random.nextInt(5)),
                        "document",
                        words()))
                .limit(count)
                .toList();
    }

    private String id() {
        return "p" + random.nextInt(40);
    }

    private float[] vector() {
        return TestCollection.randomVector(random, 4);
    }

    private String words() {
        return Stream.generate(() -> pick(WORDS)).limit(1 + random.nextInt(4)).collect(Collectors.joining(" "));
    }

    private String pick(List<String> from) {
        return from.get(random.nextInt(from.size()));
    }

    static Map<String, Object> with(Map<String, ?> fields, String name, Object value) {
        Map<String, Object> more = new HashMap<>(fields);
        more.put(name, value);
        return more;
    }
}
