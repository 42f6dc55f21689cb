package io.hakes.server.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** One collection, reached through whichever server is current. */
public record TestCollection(Supplier<Api> server, String name) {
    private static final AtomicInteger NUMBER = new AtomicInteger();

    /** Creates a collection of a new name, in which no job starts by itself. */
    public static TestCollection create(Supplier<Api> server, int dimension, String metric, Map<String, ?> sharding) {
        return create(server, Map.of("dimension", dimension, "metric", metric), sharding);
    }

    public static TestCollection create(Supplier<Api> server, Map<String, ?> settings, Map<String, ?> sharding) {
        TestCollection collection = new TestCollection(server, "c" + NUMBER.incrementAndGet());
        Map<String, Object> request = new HashMap<>(settings);
        request.putAll(Map.of("sharding", sharding, "index", Map.of("autoMaintain", false)));
        server.get().put(collection.path(), request).expect(201);
        return collection;
    }

    public static Map<String, Object> point(Object id, float... vector) {
        return Map.of("id", id, "vector", vector);
    }

    public static Map<String, Object> point(Object id, float[] vector, Map<String, ?> metadata) {
        return Map.of("id", id, "vector", vector, "metadata", metadata);
    }

    /** Good for testing what must hold of any data; they say nothing about recall. */
    public static float[] randomVector(Random random, int dimension) {
        float[] vector = new float[dimension];
        for (int i = 0; i < dimension; i++) {
            vector[i] = (float) random.nextGaussian();
        }
        return vector;
    }

    public static List<Map<String, Object>> randomPoints(int count, int dimension) {
        Random random = new Random(count);
        return IntStream.range(0, count)
                .mapToObj(i -> point("p" + i, randomVector(random, dimension), Map.of("n", i)))
                .toList();
    }

    public static List<String> ids(JsonNode points) {
        return points.valueStream().map(point -> point.get("id").asString()).toList();
    }

    public String path() {
        return "/v1/collections/" + name;
    }

    public JsonNode describe() {
        return server.get().get(path()).ok();
    }

    public Api.Reply post(String route, Object body) {
        return server.get().post(path() + route, body);
    }

    public long upsert(List<? extends Map<String, ?>> points) {
        return post("/points", Map.of("points", points)).ok().get("sequence").asLong();
    }

    public void upsert(Map<String, ?> point) {
        upsert(List.of(point));
    }

    public void delete(String... ids) {
        post("/points/delete", Map.of("ids", ids)).ok();
    }

    public long count() {
        return post("/points/count", Map.of()).ok().get("count").asLong();
    }

    public JsonNode get(Object... ids) {
        return post("/points/get", Map.of("ids", ids)).ok().get("points");
    }

    public JsonNode search(Map<String, ?> request) {
        return post("/search", request).ok().get("hits");
    }

    public List<String> nearest(int k, float... vector) {
        return ids(search(Map.of("vector", vector, "k", k)));
    }

    /** Returns every point, by scrolling. */
    public List<JsonNode> scroll(Map<String, ?> request) {
        List<JsonNode> points = new ArrayList<>();
        Map<String, Object> next = new HashMap<>(request);
        while (true) {
            JsonNode page = post("/points/scroll", next).ok();
            page.get("points").forEach(points::add);
            if (page.get("nextCursor").isNull()) {
                return points;
            }
            next.put("cursor", page.get("nextCursor").asString());
        }
    }

    /** Runs a job to its success, and returns its result. */
    public JsonNode run(Map<String, ?> request) {
        JsonNode job = server.get().awaitJob(post("/jobs", request).expect(202));
        assertThat(job.get("state").asString()).as(job.toString()).isEqualTo("succeeded");
        return job.get("result");
    }

    public JsonNode run(String type) {
        return run(Map.of("type", type));
    }

    public void drop() {
        server.get().delete(path()).expect(204);
    }
}
