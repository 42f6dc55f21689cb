package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.randomVector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hakes.index.metadata.PlainEvaluator;
import io.hakes.index.metadata.RandomJson;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Makes random writes to an l2 collection and to a plain map, and compares the two. For one thread. */
final class Model {
    static final int DIMENSION = 6;

    private static final int IDS = 600;

    private record Entry(float[] vector, Map<String, Object> metadata, String document) {}

    private final TestCollection collection;
    private final Random random;
    private final RandomJson json;
    private final Map<String, Entry> points = new TreeMap<>();

    Model(TestCollection collection, Random random) {
        this.collection = collection;
        this.random = random;
        json = new RandomJson(random.nextLong());
    }

    int size() {
        return points.size();
    }

    void upsert(int count) {
        collection.upsert(newPoints(someIds(count)));
    }

    void write() {
        switch (random.nextInt(11)) {
            case 5, 6 -> {
                Map<String, Object> filter = narrowFilter();
                List<String> ids = someIds(random.nextInt(40));
                List<String> others = matching(filter).keySet().stream()
                        .filter(id -> !ids.contains(id))
                        .toList();
                others.forEach(points::remove);
                JsonNode answer = collection
                        .post("/points", Map.of("points", newPoints(ids), "replace", filter))
                        .ok();
                assertThat(answer.get("deleted").asInt()).isEqualTo(others.size());
            }
            case 7 -> {
                Map<String, Object> filter = narrowFilter();
                Map<String, Object> patch = json.metadata();
                Map<String, Map<String, Object>> matches = matching(filter);
                matches.values().forEach(metadata -> merge(patch, metadata));
                JsonNode answer = collection
                        .post("/points/update", Map.of("filter", filter, "metadata", patch))
                        .ok();
                assertThat(answer.get("updated").asInt()).isEqualTo(matches.size());
            }
            case 0, 1 -> {
                List<String> ids = someIds(random.nextInt(30));
                int before = points.size();
                ids.forEach(points::remove);
                JsonNode answer =
                        collection.post("/points/delete", Map.of("ids", ids)).ok();
                assertThat(answer.get("deleted").asInt()).isEqualTo(before - points.size());
            }
            case 2, 3 -> {
                Map<String, Object> patch = Map.of(random.nextBoolean() ? "tag" : "other", random.nextInt(20));
                List<String> ids = someIds(random.nextInt(30));
                ids.stream()
                        .filter(points::containsKey)
                        .forEach(id -> points.get(id).metadata().putAll(patch));
                collection
                        .post(
                                "/points/update",
                                Map.of(
                                        "points",
                                        ids.stream()
                                                .map(id -> Map.of("id", id, "metadata", patch))
                                                .toList()))
                        .ok();
            }
            case 4 -> {
                Integer tag = random.nextInt(20);
                int before = points.size();
                points.values().removeIf(entry -> entry.metadata().get("tag").equals(tag));
                JsonNode answer = collection
                        .post("/points/delete", Map.of("filter", Map.of("tag", tag)))
                        .ok();
                assertThat(answer.get("deleted").asInt()).isEqualTo(before - points.size());
            }
            default -> upsert(random.nextInt(60));
        }
    }

    /** A tuning that lets every point through must give the exact answer by way of the codes. */
    void checkSearches() {
        float[] query = randomVector(random, DIMENSION);
        int below = 1 + random.nextInt(20);
        List<String> closest = points.keySet().stream()
                .sorted(Comparator.comparingDouble(id -> distance(points.get(id).vector(), query)))
                .toList();
        Map<String, ?> everything = Map.of("nprobe", 100_000, "candidates", 100_000);
        assertThat(ids(collection.search(Map.of("vector", query, "exact", true))))
                .isEqualTo(closest.stream().limit(10).toList());
        assertThat(ids(collection.search(Map.of("vector", query, "tuning", everything))))
                .isEqualTo(closest.stream().limit(10).toList());
        assertThat(ids(collection.search(
                        Map.of("vector", query, "tuning", everything, "filter", Map.of("tag", Map.of("$lt", below))))))
                .isEqualTo(closest.stream()
                        .filter(id -> (int) points.get(id).metadata().get("tag") < below)
                        .limit(10)
                        .toList());
        assertThat(collection.count()).isEqualTo(points.size());
        assertThat(collection.describe().get("count").asInt()).isEqualTo(points.size());
        if (collection.describe().at("/text/state").asString("").equals("ready")) {
            checkKeywords();
        }
        checkQuery(query, closest, random.nextBoolean() ? Map.of("exact", true) : Map.of("tuning", everything));
    }

    /** Compares with BM25 over the points as they are now, so a dead text would show even in the statistics. */
    private void checkKeywords() {
        String query = words(1 + random.nextInt(5));
        Map<String, Object> filter = random.nextBoolean() ? Map.of() : json.filter(2);
        Map<String, List<String>> documents = new HashMap<>();
        points.forEach((id, entry) -> documents.put(
                id,
                entry.document().isEmpty()
                        ? List.of()
                        : List.of(entry.document().split(" "))));
        documents.values().removeIf(List::isEmpty);
        double meanLength =
                documents.values().stream().mapToInt(List::size).average().orElse(0);
        Map<String, Double> scores = new HashMap<>();
        for (String word : query.split(" ")) {
            Map<String, List<String>> having = new HashMap<>(documents);
            having.values().removeIf(words -> !words.contains(word));
            double weight = Math.log(1 + (documents.size() - having.size() + 0.5) / (having.size() + 0.5));
            having.forEach((id, words) -> {
                int times = Collections.frequency(words, word);
                scores.merge(
                        id, weight * times / (times + 1.2 * (0.25 + 0.75 * words.size() / meanLength)), Double::sum);
            });
        }
        scores.keySet().retainAll(matching(filter).keySet());
        List<Double> best = scores.values().stream()
                .sorted(Comparator.reverseOrder())
                .limit(10)
                .toList();

        JsonNode hits = collection.search(Map.of("text", query, "filter", filter));

        assertThat(ids(hits))
                .as("'%s' among %s", query, filter)
                .hasSameSizeAs(best)
                .doesNotHaveDuplicates()
                .allMatch(scores::containsKey);
        for (int i = 0; i < best.size(); i++) {
            assertThat(hits.get(i).get("score").asDouble())
                    .isCloseTo(best.get(i), within(1e-4))
                    .isCloseTo(scores.get(ids(hits).get(i)), within(1e-4));
        }
        assertThat(collection
                        .post("/points/count", Map.of("filter", Map.of("$text", query)))
                        .ok()
                        .get("count")
                        .asLong())
                .isEqualTo(documents.values().stream()
                        .filter(words -> words.containsAll(List.of(query.split(" "))))
                        .count());
    }

    /** A few words are common, and many are rare. */
    private String words(int count) {
        return Stream.generate(() -> "w" + random.nextInt(1 << random.nextInt(1, 10)))
                .limit(count)
                .collect(Collectors.joining(" "));
    }

    /** Compares one kind of read, with a random filter and key. */
    private void checkQuery(float[] query, List<String> closest, Map<String, ?> effort) {
        Map<String, Object> filter = random.nextInt(3) == 0 ? Map.of() : json.filter(3);
        Map<String, Map<String, Object>> matches = matching(filter);
        List<String> ranked = closest.stream().filter(matches::containsKey).toList();
        String key = random.nextInt(4) == 0 ? "tag" : json.key();
        int size = 1 + random.nextInt(3);
        int skipped = random.nextInt(40);
        Function<Map<String, ?>, JsonNode> search = options -> {
            Map<String, Object> request = new HashMap<>(Map.of("vector", query, "filter", filter));
            request.putAll(effort);
            request.putAll(options);
            return collection.search(request);
        };
        switch (random.nextInt(4)) {
            case 0 ->
                assertThat(ids(search.apply(Map.of("groupBy", Map.of("key", key, "size", size), "offset", skipped))))
                        .as("grouped by %s among %s", key, filter)
                        .isEqualTo(page(PlainEvaluator.grouped(ranked, matches::get, key, size), skipped));
            case 1 -> {
                JsonNode first = search.apply(Map.of("offset", skipped));
                assertThat(ids(first)).as("%s", filter).isEqualTo(page(ranked, skipped));
                if (!first.isEmpty()) {
                    JsonNode last = first.get(first.size() - 1);
                    assertThat(ids(search.apply(
                                    Map.of("after", Map.of("score", last.get("score"), "id", last.get("id"))))))
                            .isEqualTo(page(ranked, skipped + 10));
                }
            }
            case 2 -> {
                boolean descending = random.nextBoolean();
                Map<String, ?> orderBy = Map.of("key", key, "direction", descending ? "desc" : "asc");
                assertThat(collection.scroll(Map.of("filter", filter, "orderBy", orderBy, "limit", 40 + 3 * skipped)))
                        .as("%s among %s", orderBy, filter)
                        .extracting(point -> point.get("id").asString())
                        .isEqualTo(PlainEvaluator.ordered(matches, key, descending));
            }
            default ->
                assertThat(collection
                                .post("/points/facets", Map.of("key", key, "filter", filter, "limit", 1 + skipped))
                                .ok()
                                .get("values"))
                        .as("facets of %s among %s", key, filter)
                        .isEqualTo(asParsed(PlainEvaluator.facets(matches.values(), key, 1 + skipped).stream()
                                .map(facet -> Map.of("value", facet.get(0), "count", facet.get(1)))
                                .toList()));
        }
    }

    void checkContent() {
        List<JsonNode> stored =
                collection.scroll(Map.of("limit", 250, "include", List.of("vector", "metadata", "document")));
        assertThat(stored.stream().map(point -> point.get("id").asString()))
                .containsExactlyInAnyOrderElementsOf(points.keySet());
        for (JsonNode point : stored) {
            Entry entry = points.get(point.get("id").asString());
            assertThat(Api.JSON.treeToValue(point.get("vector"), float[].class)).isEqualTo(entry.vector());
            assertThat(point.get("metadata")).isEqualTo(asParsed(entry.metadata()));
            assertThat(point.get("document").asString()).isEqualTo(entry.document());
        }
    }

    /** One point in ten has expired already, which makes its upsert as good as a delete. */
    private List<Map<String, Object>> newPoints(List<String> ids) {
        List<Map<String, Object>> batch = new ArrayList<>();
        for (String id : ids) {
            Entry entry = new Entry(
                    randomVector(random, DIMENSION),
                    new HashMap<>(Map.of("tag", random.nextInt(20))),
                    words(random.nextInt(12)));
            merge(json.metadata(), entry.metadata());
            points.put(id, entry);
            batch.add(new HashMap<>(Map.of(
                    "id", id, "vector", entry.vector(), "metadata", entry.metadata(), "document", entry.document())));
            switch (random.nextInt(10)) {
                case 0 -> batch.getLast().put("expiresAt", "2999-01-01T00:00:00+02:00");
                case 1 -> {
                    batch.getLast().put("expiresAt", "2001-01-01T00:00:00Z");
                    points.remove(id);
                }
                default -> {}
            }
        }
        return batch;
    }

    private Map<String, Object> narrowFilter() {
        return Map.of("tag", random.nextInt(20), "$and", List.of(json.filter(2)));
    }

    private Map<String, Map<String, Object>> matching(Map<String, Object> filter) {
        Map<String, Map<String, Object>> matches = new TreeMap<>();
        points.forEach((id, entry) -> {
            if (PlainEvaluator.matches(filter, id, entry.metadata())) {
                matches.put(id, entry.metadata());
            }
        });
        return matches;
    }

    private static void merge(Map<String, Object> patch, Map<String, Object> metadata) {
        patch.forEach((key, value) -> metadata.compute(key, (_, _) -> value));
    }

    private static List<String> page(List<String> ids, int skipped) {
        return ids.stream().skip(skipped).limit(10).toList();
    }

    /** A tree that is made from Java's values would tell a small long from an int. */
    private static JsonNode asParsed(Object value) {
        return Api.JSON.readTree(Api.JSON.writeValueAsString(value));
    }

    private List<String> someIds(int count) {
        return random.ints(count, 0, IDS).mapToObj(i -> "p" + i).toList();
    }

    private static double distance(float[] a, float[] b) {
        return IntStream.range(0, a.length)
                .mapToDouble(i -> Math.pow((double) a[i] - b[i], 2))
                .sum();
    }
}
