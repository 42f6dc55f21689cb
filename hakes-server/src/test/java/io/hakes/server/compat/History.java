package io.hakes.server.compat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes of every kind to one collection, the same each time, beside a model of the points that they leave. */
final class History {
    static final int DIMENSION = 12;

    /** A round ends three rows in twenty: too few for a compaction, so a checkpoint keeps them in its pages. */
    private static final int STRIDE = 20;

    private final Random random = new Random(1);
    private final Map<String, ObjectNode> points = new TreeMap<>();
    private final TestCollection collection;
    private final int size;

    History(TestCollection collection, int size) {
        this.collection = collection;
        this.size = size;
    }

    TestCollection collection() {
        return collection;
    }

    /** Returns the points by id, as the API gives them. */
    List<JsonNode> points() {
        return points.values().stream()
                .map(point -> Api.JSON.readTree(point.toString()))
                .toList();
    }

    void load() {
        upsert(IntStream.range(0, size));
    }

    void firstChanges() {
        churn(1);
    }

    /** Also brings a deleted point back, and patches and deletes points that were changed before. */
    void laterChanges() {
        upsert(IntStream.concat(IntStream.of(2), IntStream.range(size, size + size / 10)));
        churn(11);
        patch(IntStream.of(1, 3));
        collection.post("/points/delete", Map.of("filter", Map.of("n", 21))).ok();
        points.remove(id(21));
    }

    /** Eighths, which are short as text and exact as floats. */
    float[] vector() {
        float[] vector = TestCollection.randomVector(random, DIMENSION);
        for (int i = 0; i < DIMENSION; i++) {
            vector[i] = Math.round(vector[i] * 8) / 8f;
        }
        return vector;
    }

    private void churn(int first) {
        upsert(every(first));
        String[] deleted = every(first + 1).mapToObj(History::id).toArray(String[]::new);
        collection.delete(deleted);
        points.keySet().removeAll(List.of(deleted));
        patch(every(first + 2));
    }

    private IntStream every(int first) {
        return IntStream.iterate(first, n -> n < size, n -> n + STRIDE);
    }

    private void upsert(IntStream numbers) {
        List<ObjectNode> batch = numbers.mapToObj(this::point).toList();
        collection.post("/points", Map.of("points", batch)).ok();
        batch.forEach(point -> points.put(point.get("id").asString(), point));
    }

    private void patch(IntStream numbers) {
        int mark = random.nextInt();
        ObjectNode patch = Api.JSON.createObjectNode().put("mark", mark).putNull("lang");
        List<String> ids = numbers.mapToObj(History::id).toList();
        List<?> updates =
                ids.stream().map(id -> Map.of("id", id, "metadata", patch)).toList();
        collection.post("/points/update", Map.of("points", updates)).ok();
        ids.forEach(
                id -> points.get(id).withObject("metadata").put("mark", mark).remove("lang"));
    }

    private ObjectNode point(int n) {
        Map<String, Object> metadata = new TreeMap<>(Map.of("n", n, "lang", random.nextBoolean() ? "en" : "de"));
        if (n % 10 == 0) {
            metadata.putAll(Map.of("big", Long.MIN_VALUE + n, "price", n / 4.0, "even", n % 20 == 0));
            metadata.put("tags", List.of("thé", n, true));
        }
        Map<String, Object> point = new HashMap<>(TestCollection.point(id(n), vector(), metadata));
        if (n % 3 == 0) {
            point.put("document", n == 0 ? "" : "Text № " + random.nextInt(1000));
        }
        return Api.JSON.valueToTree(new TreeMap<>(point));
    }

    private static String id(int n) {
        return (n % 25 == 0 ? "é/🍵" : "p") + n;
    }
}
