package io.hakes.bench.storage;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.demo.Rest;
import io.hakes.bench.recall.Report;
import io.hakes.bench.serving.Requests;
import io.hakes.bench.serving.Server;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Numbered collections of 20 points each, with the default settings, as a service might keep for its customers. */
record SmallCollections(Server server) {
    static final int POINTS = 20;
    private static final int CLIENTS = 8;

    /** Creates and fills the collections from {@code from} to {@code to} (exclusive). */
    void create(int from, int to) {
        DataSet set = server.testbed().set();
        Map<String, ?> settings = Map.of(
                "dimension", set.dimension(), "metric", set.metric().name().toLowerCase(Locale.ROOT));
        try (Rest rest = rest()) {
            forEach("Created and filled", from, to, number -> {
                rest.put(path(number), settings);
                List<?> points = IntStream.range(number * POINTS, (number + 1) * POINTS)
                        .mapToObj(row -> Map.of("id", row, "vector", vector(row), "metadata", Map.of("row", row)))
                        .toList();
                rest.post(path(number) + "/points", Map.of("points", points));
            });
        }
    }

    /** Searches each of the first collections, and fails unless it holds exactly its own points. */
    void verify(int count) {
        try (Rest rest = rest()) {
            forEach("Searched", 0, count, number -> {
                JsonNode answer =
                        rest.post(path(number) + "/search", Map.of("vector", vector(number * POINTS), "k", POINTS + 1));
                List<Integer> found = answer.get("hits").findValuesAsString("id").stream()
                        .map(Integer::valueOf)
                        .sorted()
                        .toList();
                if (!found.equals(IntStream.range(number * POINTS, (number + 1) * POINTS)
                        .boxed()
                        .toList())) {
                    throw new IllegalStateException(name(number) + " holds the points " + found);
                }
            });
        }
    }

    /** Returns a request that searches one collection. */
    byte[] search(int number) {
        return new Requests(server.testbed(), name(number))
                .search(server.testbed().set().queries()[0]);
    }

    private static void forEach(String verb, int from, int to, IntConsumer action) {
        long start = System.nanoTime();
        int done = IntStream.range(from, to)
                .boxed()
                .gather(Gatherers.mapConcurrent(CLIENTS, number -> {
                    action.accept(number);
                    return number;
                }))
                .toList()
                .size();
        Report.line("%s %,d collections in %.1f s", verb, done, (System.nanoTime() - start) / 1e9);
    }

    private Rest rest() {
        return new Rest(server.node().address(), server.testbed().key());
    }

    private String vector(int row) {
        return Rest.base64(server.testbed().corpus().vector(row));
    }

    private static String path(int number) {
        return "/v1/collections/" + name(number);
    }

    private static String name(int number) {
        return "customer-" + number;
    }
}
