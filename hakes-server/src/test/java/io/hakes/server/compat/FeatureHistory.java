package io.hakes.server.compat;

import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.rows.Change;
import io.hakes.server.embed.StandInEmbedder;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The kinds of write that 0.2.0 added, to one collection or one tenant, beside a model of the points that they leave.
 * A point either expired long before the fixture was written or expires in the year 9000, so the model holds on any
 * date.
 */
final class FeatureHistory {
    static final String PAST = "2001-02-03T04:05:06Z";
    static final String FUTURE = "9000-01-02T03:04:05.678Z";

    private static final List<String> WORDS = List.of(
            "running", "runs", "the", "Häuser", "Haus", "db.max_connections", "certificates", "v1.2.3", "tea", "und");

    /** Has every kind of node that the filter of a {@code replace} can have. */
    private static final String EVERY_OPERATOR = """
            {"$or": [{"v": {"$gt": 90}}, {"v": {"$lt": -90}}, {"v": {"$gte": 10, "$lte": 20.5}},
              {"v": {"$in": [5, "x", true]}}, {"v": {"$prefix": "pre"}},
              {"$id": "probe/named"}, {"$id": {"$prefix": "probe/under/"}},
              {"w.x": {"$exists": true}, "$not": {"w.x": 1}}]}""";

    /** The metadata of points that {@link #EVERY_OPERATOR} matches, and of some that it just misses, by id. */
    private static final String MATCHES = """
            {"gt": {"v": 91}, "lt": {"v": -91}, "gte": {"v": 10}, "lte": {"v": 20.5}, "in": {"v": "x"},
             "prefix": {"v": "prefix"}, "named": {}, "under/1": {}, "not": {"w": {"x": 2}}}""";

    private static final String MISSES = """
            {"at-gt": {"v": 90}, "at-lt": {"v": -90}, "below": {"v": 9}, "above": {"v": 21}, "false": {"v": false},
             "short": {"v": "pr"}, "named2": {}, "under": {}, "one": {"w": {"x": 1}}}""";

    /** What sets a collection's points apart. */
    enum Kind {
        PLAIN,
        /** Each point has its own expiry, so the collection's time to live never removes one. */
        EXPIRING,
        /** A point with a document is sent without its vector. */
        EMBEDDED
    }

    private final Map<String, ObjectNode> points = new TreeMap<>();
    private final TestCollection collection;
    private final String tenant;
    private final Kind kind;
    private final int size;

    /** The tenant is empty in a collection that has none. */
    FeatureHistory(TestCollection collection, String tenant, Kind kind, int size) {
        this.collection = collection;
        this.tenant = tenant;
        this.kind = kind;
        this.size = size;
    }

    /** Returns point number {@code n}. Its vector is the one that the embedder gives its document, if it has one. */
    static ObjectNode point(int n, String edition) {
        ObjectNode point = Api.JSON.createObjectNode().put("id", (n % 10 == 0 ? "é/" : "p") + n);
        StringBuilder text = new StringBuilder("No. " + n + " of " + edition.replaceAll("\\p{Cntrl}", "") + ":");
        IntStream.rangeClosed(0, n % 6).forEach(i -> text.append(' ').append(WORDS.get((n + i * i) % WORDS.size())));
        point.set("vector", Api.JSON.valueToTree(StandInEmbedder.vectorOf(text.toString())));
        if (n % 7 != 6) {
            point.put("document", text.toString());
        }
        if (n % 4 == 0) {
            point.put("expiresAt", FUTURE);
        }
        String metadata = """
                {"source": %s, "lang": "%s", "loc": {"page": %s, "lines": {"from": %s, "to": %<s.5}},
                 "tags": ["t%s", [true, null], {}, []], "parts": [{"kind": "k%s"}, {"kind": null}],
                 "a.b": %s, "at": "2025-03-01T0%s:00:00+02:00"}""";
        return point.set(
                "metadata",
                Api.JSON.readTree(metadata.formatted(
                        n % 10, n % 2 == 0 ? "de" : "en", n % 7, n, n % 3, n % 4, n % 5 == 0, n % 9)));
    }

    TestCollection collection() {
        return collection;
    }

    String tenant() {
        return tenant;
    }

    /** Returns the points by id, as the API gives them. */
    List<JsonNode> points() {
        return points.values().stream()
                .map(point -> Api.JSON.readTree(point.toString()))
                .toList();
    }

    FeatureHistory load() {
        upsert(IntStream.range(0, size).mapToObj(n -> point(n, tenant)).toList(), Map.of());
        return this;
    }

    void firstChanges() {
        churn(1);
    }

    /** Makes at least five writes. */
    void laterChanges(Internals server) {
        churn(2);
        loseToAReplace(server);
        if (kind == Kind.EXPIRING) {
            ObjectNode expired = point(0, tenant).put("expiresAt", PAST);
            post("/points", Map.of("points", List.of(expired)));
            points.remove(expired.get("id").asString());
        }
    }

    void deleteAll() {
        post("/points/delete", Map.of("ids", List.copyOf(points.keySet())));
        points.clear();
    }

    private void churn(int round) {
        points.values().removeIf(has("/source", round));
        upsert(
                List.of(point(round, "round " + round), point(10 * size + round, tenant)),
                Map.of("replace", Map.of("source", round)));

        ObjectNode patch = Api.JSON.createObjectNode().putNull("tags");
        patch.putObject("review").put("round", round).putArray("by").add("a").add("b");
        post("/points/update", Map.of("filter", Map.of("loc.page", round), "metadata", patch));
        points.values().stream()
                .filter(has("/loc/page", round))
                .forEach(point -> point.withObject("metadata").setAll(patch).remove("tags"));

        post("/points/delete", Map.of("ids", List.of("p" + (round + 2))));
        points.remove("p" + (round + 2));
    }

    /**
     * The filter that a {@code replace} logs deletes only the points that were upserted while it ran. This appends what
     * such a race leaves in the log, so that a misread filter changes the points.
     */
    private void loseToAReplace(Internals server) {
        long before = server.head(collection.name()).sequence();
        List<ObjectNode> matches = probes(MATCHES);
        upsert(matches, Map.of());
        upsert(probes(MISSES), Map.of());
        MetadataFilter filter = MetadataFilter.parse(
                Api.JSON.readValue(EVERY_OPERATOR, new TypeReference<Map<String, Object>>() {}), 8);
        List<Change> changes = List.of(new Change.DeleteNewer(
                tenant.isEmpty() ? filter : MetadataFilter.Tenant.around(tenant, filter), before));
        server.append(
                collection.name(),
                head -> LogAppend.write(
                        head,
                        stream ->
                                new LogEntry.Write(Map.of(head.state().active().table(stream), changes))));
        matches.forEach(point -> points.remove(point.get("id").asString()));
    }

    private List<ObjectNode> probes(String metadataById) {
        return Api.JSON.readTree(metadataById).properties().stream()
                .map(probe -> point(1, probe.getKey())
                        .put("id", "probe/" + probe.getKey())
                        .set("metadata", probe.getValue()))
                .toList();
    }

    private void upsert(List<ObjectNode> batch, Map<String, ?> options) {
        if (kind == Kind.EXPIRING) {
            batch.forEach(point -> point.put("expiresAt", FUTURE));
        }
        Map<String, Object> request = new TreeMap<>(options);
        request.put("points", batch.stream().map(this::asSent).toList());
        post("/points", request);
        batch.forEach(point -> points.put(point.get("id").asString(), point));
    }

    private ObjectNode asSent(ObjectNode point) {
        return kind == Kind.EMBEDDED && point.has("document") ? point.deepCopy().without("vector") : point;
    }

    private void post(String route, Map<String, ?> request) {
        collection.post(route, FeatureAnswers.within(tenant, request)).ok();
    }

    private static Predicate<ObjectNode> has(String path, int value) {
        return point -> point.at("/metadata" + path).asInt(-1) == value;
    }
}
