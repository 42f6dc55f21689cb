package io.hakes.bench.demo;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.Progress;
import io.hakes.bench.data.Recall;
import io.hakes.bench.harness.server.RestClient;
import io.hakes.bench.harness.server.SearchResults;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Gatherers;
import tools.jackson.databind.JsonNode;

/**
 * Recall and speed of the index beside exact search, as one client sees them over HTTP. Recall is judged by the data
 * set's own ground truth, so the server's exact search is checked too.
 */
final class SpeedComparison {
    private static final int K = 10;
    private static final int BATCH = 100;

    /** A way to search: {@code options} joins the body of each search. */
    private record Mode(String label, Map<String, Object> options) {
        static Mode tuned(int nprobe, int candidates) {
            return new Mode(
                    "nprobe " + nprobe + ", " + candidates + " candidates",
                    Map.of("tuning", Map.of("nprobe", nprobe, "candidates", candidates)));
        }
    }

    /** Both rates are in searches a second. */
    private record Row(Mode mode, double recall, double singly, double batched) {}

    private final RestClient rest;
    private final DataSet set;
    private final Duration timing;

    SpeedComparison(RestClient rest, DataSet set, Duration timing) {
        this.rest = rest;
        this.set = set;
        this.timing = timing;
    }

    void print(int partitions, PrintStream out) {
        List<Mode> modes = List.of(
                new Mode("exact", Map.of("exact", true)),
                Mode.tuned(Math.ceilDiv(partitions, 2), 100),
                Mode.tuned(Math.ceilDiv(partitions, 8), 40));
        List<Row> rows = new ArrayList<>();
        try (var progress = new Progress("Measuring", modes.size())) {
            for (Mode mode : modes) {
                rows.add(measure(mode));
                progress.advance(1);
            }
        }
        Row exact = rows.getFirst();
        String queries = String.format(Locale.ROOT, "%,d held-out queries", set.queries().length);
        out.printf("%-28s %9s %19s %19s%n", queries, "recall@" + K, "one a request", BATCH + " a request");
        for (Row row : rows) {
            out.printf(
                    Locale.ROOT,
                    "  %-26s %9.3f %,10.0f/s %5.1fx %,10.0f/s %5.1fx%n",
                    row.mode().label(),
                    row.recall(),
                    row.singly(),
                    row.singly() / exact.singly(),
                    row.batched(),
                    row.batched() / exact.batched());
        }
    }

    private Row measure(Mode mode) {
        List<Map<String, Object>> searches =
                Arrays.stream(set.queries()).map(query -> search(query, mode)).toList();
        List<Map<String, Object>> batches = searches.stream()
                .gather(Gatherers.windowFixed(BATCH))
                .map(batch -> Map.<String, Object>of("searches", batch))
                .toList();
        double recall = recall(batches);
        double batched = requestsPerSecond("/search/batch", batches) * searches.size() / batches.size();
        return new Row(mode, recall, requestsPerSecond("/search", searches), batched);
    }

    private static Map<String, Object> search(float[] query, Mode mode) {
        Map<String, Object> search = new HashMap<>(mode.options());
        search.putAll(Map.of("vector", RestClient.base64(query), "k", K, "include", List.of()));
        return search;
    }

    private double recall(List<Map<String, Object>> batches) {
        List<JsonNode> results = batches.stream()
                .flatMap(batch -> rest.post(Tour.COLLECTION + "/search/batch", batch)
                        .path("results")
                        .valueStream())
                .toList();
        return Recall.mean(SearchResults.rowsOf(results), set.neighbours(), K);
    }

    private double requestsPerSecond(String path, List<Map<String, Object>> bodies) {
        cycle(path, bodies); // warms the JIT
        return cycle(path, bodies);
    }

    /** Sends one request at a time for a while, and returns how many were answered a second. */
    private double cycle(String path, List<Map<String, Object>> bodies) {
        long start = System.nanoTime();
        int sent = 0;
        while (System.nanoTime() - start < timing.toNanos()) {
            rest.post(Tour.COLLECTION + path, bodies.get(sent++ % bodies.size()));
        }
        return sent * 1e9 / (System.nanoTime() - start);
    }
}
