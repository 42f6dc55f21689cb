package io.hakes.bench.search;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.InProcessServer;
import io.hakes.bench.harness.server.SearchResults;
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

    private final Table table =
            new Table("Groups and pages of results", "Search", "Recall", "k hits", "In the stages, us");

    @Override
    public Integer call() throws IOException, InterruptedException {
        DataSet set = Report.loadAndDescribe("wordnet-384");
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
        try (InProcessServer server = InProcessServer.start()) {
            CollectionClient collection = server.collection().create(set, Map.of());
            collection.upsert(IntStream.range(0, base.length), row -> base[row], metadata::get);
            collection.awaitIdle();
            collection.disableMaintenance();

            measure(collection, queries, "plain", _ -> Map.of());
            measure(collection, queries, "one hit of each topic", _ -> Map.of("groupBy", Map.of("key", "topic")));
            measure(
                    collection,
                    queries,
                    "nearest 10,000 in one group",
                    q -> Map.of("groupBy", Map.of("key", "near" + q)));
            for (int rank : List.of(10, 100, 1000)) {
                measure(
                        collection,
                        queries,
                        "after hit " + rank,
                        q -> Map.of("after", hitAt(collection, queries[q], rank)));
            }
        }
        table.print();
        return 0;
    }

    private static Map<String, ?> hitAt(CollectionClient collection, float[] query, int rank) {
        JsonNode hit = collection
                .post("/search", SearchResults.request(query, Map.of("exact", true, "k", 1, "offset", rank - 1)))
                .at("/hits/0");
        return Map.of("score", hit.get("score"), "id", hit.get("id"));
    }

    private void measure(
            CollectionClient collection, float[][] queries, String name, IntFunction<Map<String, ?>> options) {
        List<Map<String, Object>> searches = IntStream.range(0, queries.length)
                .mapToObj(q -> SearchResults.request(queries[q], options.apply(q)))
                .toList();
        Supplier<SearchResults> run = () -> collection.searchOneByOne(searches.stream());
        SearchResults found = Stream.generate(run)
                .limit(10)
                .min(Comparator.comparingDouble(SearchResults::stageMicros))
                .orElseThrow();
        searches.forEach(search -> search.put("exact", true));
        boolean full = Arrays.stream(found.rows()).allMatch(rows -> rows.length == 10);
        table.row(
                name,
                format(found.recall(run.get().rows(), 10), 3),
                full ? "always" : "NO",
                format(found.stageMicros(), 0));
    }
}
