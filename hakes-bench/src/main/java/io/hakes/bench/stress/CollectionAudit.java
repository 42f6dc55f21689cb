package io.hakes.bench.stress;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.data.Recall;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.SearchResults;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Checks a tenant's points, text index and recall against what its writes must have left. */
record CollectionAudit(
        String name, CollectionClient collection, String tenant, List<WriteGenerator.Point> expected, Checks checks) {
    private static final int K = 10;
    private static final int TAGS = 100;

    /** Recall must not be more than two standard errors below the target, with a filter or without. */
    void recall(DataSet set) {
        recall("no filter", set, expected, Map.of("tenant", tenant));
        recall(
                "one shelf in " + WriteGenerator.SHELVES,
                set,
                expected.stream().filter(point -> point.shelf() == 0).toList(),
                Map.of("tenant", tenant, "filter", Map.of("shelf", 0)));
    }

    /** The text index must have as many documents as there are points, and find exactly the points that have a tag. */
    void keywords() {
        Map<String, ?> all = Map.of("tenant", tenant, "filter", Map.of("$text", WriteGenerator.COMMON_WORD));
        int indexed = collection.post("/points/count", all).get("count").asInt();
        Map<String, Set<Integer>> byTag = expected.stream()
                .collect(Collectors.groupingBy(
                        WriteGenerator.Point::tag, Collectors.mapping(WriteGenerator.Point::id, Collectors.toSet())));
        List<String> tags = byTag.keySet().stream().limit(TAGS).toList();
        long wrong = tags.stream()
                .filter(tag -> !withWord(tag).equals(byTag.get(tag)))
                .count();
        Report.line("  Text: %,d documents, and wrong hits in %d of %d keyword searches", indexed, wrong, tags.size());
        checks.require(indexed == expected.size() && wrong == 0, name + ": the text index does not match the points");
    }

    /** Every point must be there once, as it was last written, and no other: none that has expired, for example. */
    void points() {
        Map<Integer, WriteGenerator.Point> missing =
                expected.stream().collect(Collectors.toMap(WriteGenerator.Point::id, each -> each));
        Map<String, Object> scroll = new HashMap<>(
                Map.of("tenant", tenant, "limit", 1000, "include", List.of("vector", "metadata", "document")));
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
        float[][] vectors =
                matches.stream().map(point -> point.source().vector()).toArray(float[][]::new);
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

    private Set<Integer> withWord(String word) {
        JsonNode result =
                collection.post("/search", Map.of("tenant", tenant, "text", word, "k", 100, "include", List.of()));
        return Arrays.stream(SearchResults.rowsOf(result)).boxed().collect(Collectors.toSet());
    }

    private boolean isSame(WriteGenerator.Point point, JsonNode found) {
        float[] written = point.source().vector();
        JsonNode vector = found.get("vector");
        return found.at("/metadata/owner").asString("").equals(tenant)
                && found.at("/metadata/shelf").asInt() == point.shelf()
                && found.at("/metadata/stamp").asString().equals(point.stamp())
                && found.path("document").asString("").equals(point.document())
                && found.path("expiresAt").asString("").equals(Objects.toString(point.expiresAt(), ""))
                && IntStream.range(0, written.length)
                        .allMatch(d -> (float) vector.get(d).asDouble() == written[d]);
    }
}
