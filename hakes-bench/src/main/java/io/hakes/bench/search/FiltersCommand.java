package io.hakes.bench.search;

import static io.hakes.bench.harness.report.Spread.format;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.InProcessServer;
import io.hakes.bench.harness.server.SearchResults;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/**
 * {@code ./hakes bench filters}: recall and cost of filtered searches. A random filter is a range of rows, which are
 * shuffled. For a far filter, each point belongs to the nearest of a thousand landmark points, and the filter names the
 * landmarks farthest from the query; the rarest names the farthest points themselves.
 */
@Command(name = "filters", description = "Measures searches with random filters, and with filters far from the query.")
public final class FiltersCommand implements Callable<Integer> {
    private static final int LANDMARKS = 1000;
    private static final int QUERIES = 400;
    private static final int PASSES = 3;

    /** The results for one kind of filter. {@code full} says that every search returned as many hits as it should. */
    private record Outcome(double recall, boolean full, double micros, double stageMicros) {}

    @Override
    public Integer call() throws IOException, InterruptedException {
        DataSet set = Report.loadAndDescribe("wordnet-384");
        float[][] base = set.base();
        float[][] queries = Arrays.copyOf(set.queries(), QUERIES);
        float[][] landmarks = Arrays.copyOf(base, LANDMARKS);
        int[][] home = ExactNeighbours.find(set.metric(), landmarks, base, 1);
        int[] sizes = new int[LANDMARKS];
        Arrays.stream(home).forEach(nearest -> sizes[nearest[0]]++);
        int[][] byDistance = ExactNeighbours.find(set.metric(), landmarks, queries, LANDMARKS);
        int[][] farthest = ExactNeighbours.find(
                set.metric(),
                base,
                Arrays.stream(queries).map(FiltersCommand::opposite).toArray(float[][]::new),
                base.length / 10_000);

        try (InProcessServer server = InProcessServer.start()) {
            CollectionClient collection = server.collection().create(set, Map.of());

            collection.upsert(
                    IntStream.range(0, base.length),
                    row -> base[row],
                    row -> Map.of("row", row, "landmark", home[row][0]));
            collection.awaitIdle();
            IntStream.range(0, 60).forEach(_ -> oneByOne(collection, queries, _ -> Map.of()));
            Map<String, Outcome> outcomes = new LinkedHashMap<>();
            for (double share : List.of(0.5, 0.1, 0.01, 0.0001)) {
                int count = (int) (share * base.length);
                String percent = format(100 * share, 2) + "%";
                outcomes.put(
                        "random " + percent, measure(collection, queries, _ -> Map.of("row", Map.of("$lt", count))));
                outcomes.put(
                        "far " + percent,
                        measure(
                                collection,
                                queries,
                                q -> share < 0.001
                                        ? Map.of("row", Map.of("$in", farthest[q]))
                                        : Map.of("landmark", Map.of("$in", lastToCover(byDistance[q], sizes, count)))));
            }
            // This runs last, when the JVM is warmest, so that the ratios are not understated.
            Outcome plain = measure(collection, queries, _ -> Map.of());
            Table table = new Table(
                    "Filtered searches",
                    "Filter and matches",
                    "Recall",
                    "k hits",
                    "Request, us",
                    "Ratio",
                    "In the stages, us",
                    "Ratio");
            addRow(table, "none", plain, plain);
            outcomes.forEach((filter, outcome) -> addRow(table, filter, outcome, plain));
            table.print();
        }
        return 0;
    }

    private static Outcome measure(CollectionClient collection, float[][] queries, IntFunction<Map<String, ?>> filter) {
        int[][] truth =
                SearchResults.rowsOf(collection.searchInBatches(requests(queries, filter, Map.of("exact", true)), 100));
        Outcome best = null;
        for (int pass = 0; pass < PASSES; pass++) {
            long start = System.nanoTime();
            SearchResults run = oneByOne(collection, queries, filter);
            double micros = (System.nanoTime() - start) / 1e3 / queries.length;
            boolean full = IntStream.range(0, truth.length).allMatch(q -> run.rows()[q].length == truth[q].length);
            best = best == null || micros < best.micros()
                    ? new Outcome(run.recall(truth, 10), full, micros, run.stageMicros())
                    : best;
        }
        return requireNonNull(best);
    }

    private static SearchResults oneByOne(
            CollectionClient collection, float[][] queries, IntFunction<Map<String, ?>> filter) {
        return collection.searchOneByOne(requests(queries, filter, Map.of()));
    }

    private static Stream<Map<String, Object>> requests(
            float[][] queries, IntFunction<Map<String, ?>> filter, Map<String, ?> options) {
        return IntStream.range(0, queries.length).mapToObj(q -> {
            Map<String, Object> search = SearchResults.request(queries[q], options);
            search.put("filter", filter.apply(q));
            return search;
        });
    }

    private static void addRow(Table table, String filter, Outcome outcome, Outcome plain) {
        table.row(
                filter,
                format(outcome.recall(), 4),
                outcome.full() ? "always" : "NO",
                format(outcome.micros(), 0),
                format(outcome.micros() / plain.micros(), 1),
                format(outcome.stageMicros(), 0),
                format(outcome.stageMicros() / plain.stageMicros(), 1));
    }

    /** Returns the last of the landmarks, as many as have this number of points between them. */
    private static int[] lastToCover(int[] landmarks, int[] sizes, int points) {
        int from = landmarks.length;
        for (int covered = 0; covered < points; ) {
            covered += sizes[landmarks[--from]];
        }
        return Arrays.copyOfRange(landmarks, from, landmarks.length);
    }

    private static float[] opposite(float[] vector) {
        float[] negated = new float[vector.length];
        for (int i = 0; i < vector.length; i++) {
            negated[i] = -vector[i];
        }
        return negated;
    }
}
