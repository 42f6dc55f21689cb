package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hakes.index.Tuning;
import io.hakes.index.embedded.HakesIndex;
import io.hakes.index.embedded.Point;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * What a database says of its data. It is asked the same when a fixture is written and when it is opened, so a question
 * may be added here, but never changed.
 */
final class Answers {
    static final List<String> EVERY_PART = List.of("vector", "metadata", "document");

    private static final int K = 5;
    private static final int QUERIES = 6;

    /** With no more candidates than hits, the hits show just what the codes and the search parameters say. */
    private static final Tuning COARSE = Tuning.of(3, K);

    private Answers() {}

    static List<JsonNode> points(TestCollection collection) {
        return byId(collection.scroll(Map.of("include", EVERY_PART)));
    }

    static List<JsonNode> byId(List<JsonNode> points) {
        return points.stream()
                .sorted(Comparator.comparing(point -> point.get("id").asString()))
                .toList();
    }

    static float[] vector(JsonNode point) {
        return Api.JSON.treeToValue(point.get("vector"), float[].class);
    }

    static Point embedded(JsonNode point) {
        return Point.of(point.get("id").asString(), vector(point))
                .withMetadata(Api.JSON.treeToValue(point.get("metadata"), new TypeReference<Map<String, Object>>() {}))
                .withDocument(
                        point.hasNonNull("document") ? point.get("document").asString() : null)
                .withExpiresAt(
                        point.hasNonNull("expiresAt")
                                ? Instant.parse(point.get("expiresAt").asString())
                                : null);
    }

    static JsonNode of(Api server) {
        ObjectNode answers = Api.JSON.createObjectNode();
        answers.set("aliases", server.get("/v1/aliases").ok());
        answers.set("jobs", server.get("/v1/jobs").ok());
        for (JsonNode listed : server.get("/v1/collections").ok().get("collections")) {
            TestCollection collection =
                    new TestCollection(() -> server, listed.get("name").asString());
            answers.withObject("recall")
                    .set(
                            collection.name(),
                            server.get(collection.path() + "/recall").ok());
            answers.withObject("collections").set(collection.name(), of(collection));
        }
        return answers;
    }

    /** Only what a backup holds too. Each version of the parameters is tried, and the active one then put back. */
    static JsonNode of(TestCollection collection) {
        List<JsonNode> points = points(collection);
        Function<Map<String, ?>, JsonNode> search = options -> hits(points, query -> {
            Map<String, Object> request = new HashMap<>(options);
            request.putAll(Map.of("vector", query, "k", K, "include", List.of()));
            return collection.search(request);
        });
        ObjectNode answers = Api.JSON.createObjectNode();
        ObjectNode info =
                ((ObjectNode) collection.describe()).remove(List.of("size", "measuredRecall", "id", "jobIds"));
        answers.set("info", info);
        answers.set("exact", search.apply(Map.of("exact", true)));
        answers.set(
                "filtered",
                search.apply(Map.of("exact", true, "filter", Map.of("lang", "de", "n", Map.of("$gte", 20)))));
        answers.set("patched", search.apply(Map.of("exact", true, "filter", Map.of("mark", Map.of("$exists", true)))));
        if (!info.get("activeParameters").isNull()) {
            JsonNode parameters = collection
                    .server()
                    .get()
                    .get(collection.path() + "/parameters")
                    .ok();
            answers.set("parameters", parameters);
            Map<String, ?> coarse = Map.of("tuning", Map.of("nprobe", COARSE.nprobe(), "candidates", K));
            answers.set("active", search.apply(coarse));
            for (JsonNode version : parameters.findValues("version")) {
                collection.post("/parameters/" + version + "/activate", null).ok();
                answers.withArray("byVersion").add(search.apply(coarse));
            }
            collection
                    .post("/parameters/" + info.get("activeParameters") + "/activate", null)
                    .ok();
        }
        return answers;
    }

    static JsonNode of(HakesIndex index, List<JsonNode> points) {
        int active = index.activeVersion().orElseThrow();
        ObjectNode answers = Api.JSON.createObjectNode().put("active", active);
        answers.set("exact", hits(points, query -> index.searchExactly(query, K)));
        answers.set("byRecall", hits(points, query -> index.search(query, K, 0.8)));
        for (int version = 0; version <= active; version++) {
            index.activate(version);
            answers.withArray("byVersion").add(hits(points, query -> index.search(query, K, COARSE)));
        }
        return answers;
    }

    /** A later release may add fields, and another machine may round a score otherwise. Nothing else may differ. */
    static void assertSame(String path, JsonNode recorded, JsonNode now) {
        if (recorded.isObject()) {
            recorded.forEachEntry((field, value) -> assertSame(path + "/" + field, value, now.path(field)));
        } else if (recorded.isArray() && now.isArray()) {
            assertThat(now.size()).as("the length of %s", path).isEqualTo(recorded.size());
            IntStream.range(0, now.size()).forEach(i -> assertSame(path + "/" + i, recorded.get(i), now.get(i)));
        } else if (path.endsWith("/score") && now.isNumber()) {
            assertThat(now.asDouble()).as(path).isCloseTo(recorded.asDouble(), within(1e-4));
        } else {
            assertThat(now.toString()).as(path).isEqualTo(recorded.toString());
        }
    }

    /** The queries are stored vectors backwards, which are like the points and yet none of them. */
    private static JsonNode hits(List<JsonNode> points, Function<float[], ?> search) {
        List<Object> results = new ArrayList<>();
        for (JsonNode point : points.subList(0, QUERIES)) {
            float[] stored = vector(point);
            float[] query = new float[stored.length];
            IntStream.range(0, query.length).forEach(i -> query[i] = stored[stored.length - 1 - i]);
            results.add(search.apply(query));
        }
        return Api.JSON.valueToTree(results);
    }
}
