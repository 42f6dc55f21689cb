package io.hakes.bench.stress;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.data.Recall;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.CollectionClient;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Checks a collection's points and recall against what its writes must have left. */
record CollectionAudit(String name, CollectionClient collection, List<WriteGenerator.Point> expected, Checks checks) {
    private static final int K = 10;

    /** Recall must not be more than two standard errors below the target, with a filter or without. */
    void recall(DataSet set) {
        recall("no filter", set, expected, Map.of());
        recall(
                "one shelf in " + WriteGenerator.SHELVES,
                set,
                expected.stream().filter(point -> point.shelf() == 0).toList(),
                Map.of("filter", Map.of("shelf", 0)));
    }

    /** Every point must be there once, with its last vector and metadata, and no other. */
    void points() {
        Map<Integer, WriteGenerator.Point> missing =
                expected.stream().collect(Collectors.toMap(WriteGenerator.Point::id, each -> each));
        Map<String, Object> scroll = new HashMap<>(Map.of("limit", 1000, "include", List.of("vector", "metadata")));
        int right = 0;
        int wrong = 0;
        JsonNode page;
        do {
            page = collection.post("/points/scroll", scroll);
            for (JsonNode found : page.get("points")) {
                if (missing.remove(Integer.valueOf(found.get("id").asString())) instanceof WriteGenerator.Point point
                        && isSame(point, found)) {
                    right++;
                } else {
                    wrong++;
                }
            }
            scroll.put("cursor", page.get("nextCursor"));
        } while (!page.get("nextCursor").isNull());
        Report.line("  Points: %,d right, %,d wrong or unexpected, %,d missing", right, wrong, missing.size());
        checks.require(wrong == 0 && missing.isEmpty(), name + " does not hold the points that were written");
    }

    private void recall(String label, DataSet set, List<WriteGenerator.Point> matches, Map<String, ?> options) {
        float[][] vectors = matches.stream().map(WriteGenerator.Point::vector).toArray(float[][]::new);
        int[][] truth = Arrays.stream(ExactNeighbours.find(set.metric(), vectors, set.queries(), K))
                .map(rows ->
                        Arrays.stream(rows).map(row -> matches.get(row).id()).toArray())
                .toArray(int[][]::new);
        double[] recalls =
                Recall.ofEach(collection.search(set.queries(), options).rows(), truth, K);
        double mean = Arrays.stream(recalls).average().orElseThrow();
        double squares =
                Arrays.stream(recalls).map(each -> Math.pow(each - mean, 2)).sum();
        double error = Math.sqrt(squares / (recalls.length - 1) / recalls.length);
        double target = collection.describe().get("targetRecall").asDouble();
        Report.line("  Recall10@10, %s: %.4f, standard error %.4f, target %s", label, mean, error, target);
        checks.require(mean + 2 * error >= target, name + ": recall with " + label + " is below its target");
    }

    private static boolean isSame(WriteGenerator.Point point, JsonNode found) {
        JsonNode vector = found.get("vector");
        return found.at("/metadata/shelf").asInt() == point.shelf()
                && found.at("/metadata/stamp").asString().equals(point.stamp())
                && IntStream.range(0, point.vector().length)
                        .allMatch(d -> (float) vector.get(d).asDouble() == point.vector()[d]);
    }
}
