package io.hakes.bench.text;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.data.Text;
import io.hakes.bench.demo.Rest;
import io.hakes.bench.recall.Report;
import io.hakes.bench.served.Served;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/**
 * {@code ./hakes bench text}: what the text index costs, on the WordNet texts with the held-out ones as queries. Two
 * servers in this process get the same points, one with a text index and one without, and everything takes turns.
 */
@Command(name = "text", description = "Measures keyword and hybrid search, and loading with a text index.")
public final class TextCommand implements Callable<Integer> {

    private static final int BATCH = 1000;
    private static final int QUERIES = 500;
    private static final int WARM_UP_ROUNDS = 12;
    private static final int ROUNDS = 7;

    @Override
    public Integer call() throws IOException, InterruptedException {
        DataSet set = DataSets.load("wordnet-384");
        Report.machine();
        List<String> documents = set.baseTexts().stream().map(Text::content).toList();
        Map<String, Object> settings = new HashMap<>(
                Map.of("dimension", set.dimension(), "metric", "cosine", "index", Map.of("autoMaintain", false)));
        try (Served without = new Served(null, null, settings);
                Served with = new Served(null, null, withText(settings));
                PlainLucene lucene = new PlainLucene(documents)) {
            long[] nanos = new long[2];
            for (int first = 0; first < documents.size(); first += BATCH) {
                List<?> points = IntStream.range(first, Math.min(documents.size(), first + BATCH))
                        .mapToObj(row -> Map.of(
                                "id", row, "vector", Rest.base64(set.base()[row]), "document", documents.get(row)))
                        .toList();
                nanos[0] += load(without, points);
                nanos[1] += load(with, points);
            }
            Report.line("loading with the text index runs at %.2f times the speed", (double) nanos[0] / nanos[1]);
            for (Served served : List.of(without, with)) {
                served.runJob(Map.of("type", "build", "train", false));
                served.runJob("checkpoint");
            }
            compare(set, lucene, with, without);
        }
        return 0;
    }

    private static void compare(DataSet set, PlainLucene lucene, Served with, Served without) {
        Map<String, DoubleSupplier> sides = new LinkedHashMap<>();
        sides.put("plain Lucene", () -> {
            long start = System.nanoTime();
            set.queryTexts().stream().limit(QUERIES).forEach(query -> lucene.search(query.content(), 10));
            return (System.nanoTime() - start) / 1e3 / QUERIES;
        });
        List.of("keyword", "vector", "hybrid").forEach(mode -> sides.put(mode, () -> inStages(set, with, mode)));
        sides.put("vector, no text index", () -> inStages(set, without, "vector"));
        List<double[]> rounds = Stream.generate(() -> sides.values().stream()
                        .mapToDouble(DoubleSupplier::getAsDouble)
                        .toArray())
                .limit(WARM_UP_ROUNDS + ROUNDS)
                .toList()
                .subList(WARM_UP_ROUNDS, WARM_UP_ROUNDS + ROUNDS);
        List<String> names = List.copyOf(sides.keySet());
        IntStream.range(0, names.size())
                .forEach(i -> Report.line("%-24s %6.0f µs", names.get(i), median(rounds, round -> round[i])));
        Report.line("keyword over Lucene      %6.2f", median(rounds, round -> round[1] / round[0]));
        Report.line("hybrid over its sides    %6.2f", median(rounds, round -> round[3] / (round[1] + round[2])));
        Report.line("vector, with over without %5.2f", median(rounds, round -> round[2] / round[4]));
    }

    private static double inStages(DataSet set, Served served, String mode) {
        return Served.run(IntStream.range(0, QUERIES)
                        .mapToObj(q -> Served.request(
                                set.queries()[q],
                                Map.of("text", set.queryTexts().get(q).content(), "mode", mode)))
                        .map(search -> served.post("/search", search))
                        .toList())
                .micros();
    }

    /** The count waits until the filter stage has applied the batch. */
    private static long load(Served served, List<?> points) {
        long start = System.nanoTime();
        served.post("/points", Map.of("points", points));
        served.post("/points/count", Map.of());
        return System.nanoTime() - start;
    }

    private static Map<String, Object> withText(Map<String, Object> settings) {
        Map<String, Object> more = new HashMap<>(settings);
        more.put("text", Map.of("language", "english"));
        return more;
    }

    private static double median(List<double[]> rounds, ToDoubleFunction<double[]> figure) {
        return rounds.stream().mapToDouble(figure).sorted().toArray()[rounds.size() / 2];
    }
}
