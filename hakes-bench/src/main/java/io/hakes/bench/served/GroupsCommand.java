package io.hakes.bench.served;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.recall.Report;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import tools.jackson.databind.JsonNode;

/**
 * {@code ./hakes bench groups}: recall and cost of searches with {@code groupBy} and {@code after}, against the same
 * search made exactly. A point's topic is the nearest of a thousand landmark points. Each query also has a key of its
 * own, which puts the 10,000 points that are nearest to it into one group.
 */
@Command(name = "groups", description = "Measures the recall of grouped searches and of later pages.")
public final class GroupsCommand implements Callable<Integer> {

    private static final int LANDMARKS = 1000;
    private static final int QUERIES = 100;
    private static final int CROWD = 10_000;

    @Mixin
    Served.Place place = new Served.Place();

    @Override
    public Integer call() throws IOException, InterruptedException {
        DataSet set = DataSets.load("wordnet-384");
        float[][] base = set.base();
        float[][] queries = Arrays.copyOf(set.queries(), QUERIES);
        int[][] topic = ExactNeighbours.find(set.metric(), Arrays.copyOf(base, LANDMARKS), base, 1);
        List<Map<String, Object>> metadata = IntStream.range(0, base.length)
                .<Map<String, Object>>mapToObj(row -> new HashMap<>(Map.of("topic", topic[row][0])))
                .toList();
        int[][] crowds = ExactNeighbours.find(set.metric(), base, queries, CROWD);
        for (int q = 0; q < QUERIES; q++) {
            for (int row : crowds[q]) {
                metadata.get(row).put("near" + q, true);
            }
        }
        try (Served served = new Served(place, set)) {
            served.upsert(IntStream.range(0, base.length), row -> base[row], metadata::get);
            served.awaitIdle();
            served.endUpkeep();
            Report.line("%n%-32s %7s %7s %10s", "search", "recall", "k hits", "in stages");
            measure(served, queries, "plain", _ -> Map.of());
            measure(served, queries, "one hit of each topic", _ -> Map.of("groupBy", Map.of("key", "topic")));
            measure(served, queries, "nearest 10,000 in one group", q -> Map.of("groupBy", Map.of("key", "near" + q)));
            for (int rank : List.of(10, 100, 1000)) {
                measure(served, queries, "after hit " + rank, q -> Map.of("after", hitAt(served, queries[q], rank)));
            }
        }
        return 0;
    }

    private static Map<String, ?> hitAt(Served served, float[] query, int rank) {
        JsonNode hit = served.post("/search", Served.request(query, Map.of("exact", true, "k", 1, "offset", rank - 1)))
                .at("/hits/0");
        return Map.of("score", hit.get("score"), "id", hit.get("id"));
    }

    private static void measure(Served served, float[][] queries, String name, IntFunction<Map<String, ?>> options) {
        List<Map<String, Object>> searches = IntStream.range(0, queries.length)
                .mapToObj(q -> Served.request(queries[q], options.apply(q)))
                .toList();
        Supplier<Served.Run> run = () -> Served.run(
                searches.stream().map(search -> served.post("/search", search)).toList());
        Served.Run found = Stream.generate(run)
                .limit(10)
                .min(Comparator.comparingDouble(Served.Run::micros))
                .orElseThrow();
        searches.forEach(search -> search.put("exact", true));
        boolean full = Arrays.stream(found.rows()).allMatch(rows -> rows.length == 10);
        Report.line(
                "%-32s %7.3f %7s %7.0f µs",
                name, found.recall(run.get().rows(), 10), full ? "always" : "NO", found.micros());
    }
}
