package io.hakes.bench.text;

import static io.hakes.bench.harness.report.Spread.format;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.data.Text;
import io.hakes.bench.harness.InterleavedTimings;
import io.hakes.bench.harness.Stopwatch;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.InProcessServer;
import io.hakes.bench.harness.server.RestClient;
import io.hakes.bench.harness.server.SearchResults;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;

/**
 * {@code ./hakes bench text}: measures the cost of the text index on the WordNet texts, with the held-out ones as
 * queries. Two servers in this process get the same points, one with a text index and one without. Loads and searches
 * alternate between them.
 */
@Command(name = "text", description = "Measures keyword and hybrid search, and loading with a text index.")
public final class TextCommand implements Callable<Integer> {

    private static final int BATCH = 1000;
    private static final int QUERIES = 500;
    private static final int WARM_UP_ROUNDS = 12;
    private static final int ROUNDS = 7;
    private static final String LUCENE = "plain Lucene";
    private static final String NO_TEXT_INDEX = "vector, no text index";

    @Override
    public Integer call() throws IOException {
        DataSet set = DataSets.load("wordnet-384");
        Report.machine();
        List<String> documents = set.baseTexts().stream().map(Text::content).toList();
        Map<String, Object> textSettings = new HashMap<>(CollectionClient.NO_MAINTENANCE);
        textSettings.put("text", Map.of("language", "english"));
        try (InProcessServer plainServer = InProcessServer.start();
                InProcessServer textServer = InProcessServer.start();
                PlainLucene lucene = new PlainLucene(documents)) {
            CollectionClient without = plainServer.collection().create(set, CollectionClient.NO_MAINTENANCE);
            CollectionClient with = textServer.collection().create(set, textSettings);
            long[] nanos = new long[2];
            for (int first = 0; first < documents.size(); first += BATCH) {
                List<?> points = IntStream.range(first, Math.min(documents.size(), first + BATCH))
                        .mapToObj(row -> Map.of(
                                "id",
                                row,
                                "vector",
                                RestClient.base64(set.base()[row]),
                                "document",
                                documents.get(row)))
                        .toList();
                nanos[0] += load(without, points);
                nanos[1] += load(with, points);
            }
            Report.line("loading with the text index runs at %.2f times the speed", (double) nanos[0] / nanos[1]);
            for (CollectionClient collection : List.of(without, with)) {
                collection.runJob(Map.of("type", "build", "train", false));
                collection.runJob("checkpoint");
            }
            compare(set, lucene, with, without);
        }
        return 0;
    }

    private static void compare(DataSet set, PlainLucene lucene, CollectionClient with, CollectionClient without) {
        Map<String, DoubleSupplier> sides = new LinkedHashMap<>();
        sides.put(
                LUCENE,
                () -> Stopwatch.meanMicros(
                        set.queryTexts().subList(0, QUERIES), query -> lucene.search(query.content(), 10)));
        List.of("keyword", "vector", "hybrid").forEach(mode -> sides.put(mode, () -> inStages(set, with, mode)));
        sides.put(NO_TEXT_INDEX, () -> inStages(set, without, "vector"));
        InterleavedTimings.Measurement<String> time =
                (name, _) -> requireNonNull(sides.get(name)).getAsDouble();
        InterleavedTimings.measure(sides.keySet(), WARM_UP_ROUNDS, time);
        InterleavedTimings<String> micros = InterleavedTimings.measure(sides.keySet(), ROUNDS, time);
        double hybridOverSides = micros.medianOf(round ->
                round.applyAsDouble("hybrid") / (round.applyAsDouble("keyword") + round.applyAsDouble("vector")));

        Table table = new Table("One search", "", "Time, us", "Ratio");
        sides.keySet().forEach(name -> table.row(name, format(micros.median(name), 0)));
        table.row("keyword over Lucene", "", format(micros.medianRatio("keyword", LUCENE), 2));
        table.row("hybrid over its sides", "", format(hybridOverSides, 2));
        table.row("vector, with a text index over without", "", format(micros.medianRatio("vector", NO_TEXT_INDEX), 2));
        table.print();
    }

    private static double inStages(DataSet set, CollectionClient collection, String mode) {
        return collection
                .searchOneByOne(IntStream.range(0, QUERIES)
                        .mapToObj(q -> SearchResults.request(
                                set.queries()[q],
                                Map.of("text", set.queryTexts().get(q).content(), "mode", mode))))
                .stageMicros();
    }

    /** The count waits until the filter stage has applied the batch. */
    private static long load(CollectionClient collection, List<?> points) {
        long start = System.nanoTime();
        collection.post("/points", Map.of("points", points));
        collection.post("/points/count", Map.of());
        return System.nanoTime() - start;
    }
}
