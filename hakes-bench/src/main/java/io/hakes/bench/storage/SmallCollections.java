package io.hakes.bench.storage;

import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.RestClient;
import io.hakes.bench.harness.server.Server;
import java.util.List;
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

        try (RestClient rest = rest()) {
            forEach("Created and filled", from, to, number -> {
                CollectionClient collection = new CollectionClient(rest, name(number))
                        .create(server.testbed().set(), Map.of());
                collection.upsert(
                        IntStream.range(number * POINTS, (number + 1) * POINTS),
                        server.testbed().corpus()::vector,
                        row -> Map.of("row", row));
            });
        }
    }

    /** Searches each of the first collections, and fails unless it holds exactly its own points. */
    void verify(int count) {
        try (RestClient rest = rest()) {
            forEach("Searched", 0, count, number -> {
                JsonNode answer = new CollectionClient(rest, name(number))
                        .post("/search", Map.of("vector", vector(number * POINTS), "k", POINTS + 1));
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
        return new RequestEncoder(server.testbed(), name(number))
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

    private RestClient rest() {
        return new RestClient(server.node().address(), server.testbed().key());
    }

    private String vector(int row) {
        return RestClient.base64(server.testbed().corpus().vector(row));
    }

    private static String name(int number) {
        return "customer-" + number;
    }
}
