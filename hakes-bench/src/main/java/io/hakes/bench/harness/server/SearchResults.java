package io.hakes.bench.harness.server;

import io.hakes.bench.data.Recall;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/**
 * The results of searches that were made with {@link #request}, in a collection whose ids are rows.
 *
 * @param rows the rows that each search found
 * @param stageMicros the mean time that a search spent in the two stages
 */
public record SearchResults(int[][] rows, double stageMicros) {
    /** Returns a mutable search request that asks for only ids and scores, and for an explanation. */
    public static Map<String, Object> request(float[] query, Map<String, ?> options) {
        Map<String, Object> search = new HashMap<>(options);
        search.putAll(Map.of("vector", RestClient.base64(query), "include", List.of(), "explain", true));
        return search;
    }

    static SearchResults of(List<JsonNode> results) {
        double millis = results.stream()
                .map(result -> result.get("explanation"))
                .mapToDouble(work -> work.get("filterMillis").asDouble()
                        + work.get("refineMillis").asDouble())
                .average()
                .orElseThrow();
        return new SearchResults(rowsOf(results), 1000 * millis);
    }

    /** Returns the rows in the response to any search. */
    public static int[] rowsOf(JsonNode result) {
        return result.get("hits")
                .valueStream()
                .mapToInt(hit -> Integer.parseInt(hit.get("id").asString()))
                .toArray();
    }

    public static int[][] rowsOf(List<JsonNode> results) {
        return results.stream().map(SearchResults::rowsOf).toArray(int[][]::new);
    }

    public double recall(int[][] truth, int k) {
        return Recall.mean(rows, truth, k);
    }
}
