package io.hakes.bench.search;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.Bisection;
import io.hakes.bench.harness.InterleavedTimings;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.InProcessServer;
import io.hakes.bench.harness.server.SearchResults;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;

/**
 * {@code ./hakes bench target}: checks that a server which maintains its own index reaches the recall that a search
 * asks for, and compares its time with that of the best explicit tuning.
 */
@Command(name = "target", description = "Loads a server, waits, and checks the recall that it promises.")
public final class TargetCommand implements Callable<Integer> {
    private static final double[] CANDIDATE_FACTORS = {0.6, 0.8, 1, 1.4};
    private static final int CHUNK = 32;

    /** The range in which an alternative tuning's scan length is sought, as a multiple of the tuner's. */
    private static final Bisection REACH = new Bisection(1 / 6.0, 2, 5);

    /** Long enough for the server to measure a few hundred queries within its budget. */
    private static final Duration MEASURING = Duration.ofSeconds(25);

    @Parameters(paramLabel = "SET", description = "A data set.")
    String name = "";

    @Override
    public Integer call() throws IOException, InterruptedException {
        DataSet set = Report.loadAndDescribe(name);
        try (InProcessServer server = InProcessServer.start()) {
            CollectionClient collection = server.collection().create(set, Map.of());
            collection.upsert(IntStream.range(0, set.base().length), row -> set.base()[row], _ -> Map.of());
            collection.awaitIdle();

            double truth = collection.search(set.queries(), Map.of()).recall(set.neighbours(), 10);
            Thread.sleep(MEASURING);
            JsonNode measured = collection.describe().get("measuredRecall");
            Report.line(
                    "%nAt the default target: true recall %.4f; measuredRecall %.4f (%.4f to %.4f, %d queries)",
                    truth,
                    measured.path("recall").asDouble(),
                    measured.path("low").asDouble(),
                    measured.path("high").asDouble(),
                    measured.path("samples").asInt());

            Table table = new Table(
                    "Recall and time in the stages",
                    "k",
                    "Asked for",
                    "Recall",
                    "Time, us",
                    "The sweep's best, us",
                    "Ratio");
            for (int k : List.of(1, 10, 100)) {
                for (double level : List.of(0.9, 0.95, 0.99)) {
                    compare(table, collection, set, k, level);
                }
            }
            table.print();
        }
        return 0;
    }

    /**
     * Adds one row. The sweep sees the test queries and keeps no margin, so a real tuner cannot be sure to match it.
     */
    private static void compare(Table table, CollectionClient collection, DataSet set, int k, double level) {
        Map<String, ?> asked = Map.of("k", k, "recall", level);
        JsonNode chosen = collection
                .post("/search", SearchResults.request(set.queries()[0], asked))
                .at("/explanation/tuning");
        int nprobe = chosen.path("nprobe").asInt();
        int patience = chosen.at("/earlyTermination/patience").asInt(nprobe / 2);
        List<Map<String, ?>> alternatives = new ArrayList<>();
        for (int candidates : Arrays.stream(CANDIDATE_FACTORS)
                .mapToInt(factor -> (int) Math.max(
                        k, Math.round(factor * chosen.path("candidates").asInt())))
                .distinct()
                .toArray()) {
            DoubleFunction<Map<String, ?>> fixed =
                    scale -> Map.of("nprobe", (int) Math.ceil(scale * nprobe), "candidates", candidates);
            DoubleFunction<Map<String, ?>> early = scale -> Map.of(
                    "nprobe",
                    2 * nprobe,
                    "candidates",
                    candidates,
                    "earlyTermination",
                    Map.of("threshold", 1, "patience", Math.round(scale * patience)));
            Stream.of(fixed, early)
                    .forEach(tuning ->
                            leastReach(collection, set, k, level, tuning).ifPresent(alternatives::add));
        }
        // The winner is timed again, because the lowest of several noisy times is biased.
        double[] trial = micros(collection, set, alternatives, 1);
        Map<String, ?> best = IntStream.range(0, trial.length)
                .boxed()
                .min(Comparator.comparingDouble(i -> trial[i]))
                .map(alternatives::get)
                .orElse(asked);
        double[] micros = micros(collection, set, List.of(asked, best), 3);
        double recall = collection.search(set.queries(), asked).recall(set.neighbours(), k);
        table.row(
                String.valueOf(k),
                format(level, 2),
                format(recall, 4),
                format(micros[0], 0),
                format(micros[1], 0),
                format(micros[0] / micros[1], 2));
    }

    private static Optional<Map<String, ?>> leastReach(
            CollectionClient collection, DataSet set, int k, double level, DoubleFunction<Map<String, ?>> tuning) {
        return REACH.least(
                scale -> Map.of("k", k, "tuning", tuning.apply(scale)),
                options -> collection.search(set.queries(), options).recall(set.neighbours(), k) >= level);
    }

    /**
     * Returns the median time of each setting. Within a round they get different queries, so that none warms the cache
     * for the next. The batches are small enough that the server works on one core.
     */
    private static double[] micros(
            CollectionClient collection, DataSet set, List<Map<String, ?>> settings, int rounds) {
        int chunks = set.queries().length / CHUNK;
        List<Integer> indexes = IntStream.range(0, settings.size()).boxed().toList();
        InterleavedTimings<Integer> timings = InterleavedTimings.measure(indexes, rounds * chunks, (setting, round) -> {
            int first = (round + setting * chunks / settings.size()) % chunks * CHUNK;
            return collection
                    .search(Arrays.copyOfRange(set.queries(), first, first + CHUNK), settings.get(setting))
                    .stageMicros();
        });
        return indexes.stream().mapToDouble(timings::median).toArray();
    }
}
