package io.hakes.bench.served;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.recall.Bisection;
import io.hakes.bench.recall.Report;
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
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;

/**
 * {@code ./hakes bench target}: whether a server that is left alone delivers the recall asked for, and at what cost.
 */
@Command(name = "target", description = "Loads a server, waits, and checks the recall that it promises.")
public final class TargetCommand implements Callable<Integer> {
    private static final double[] CANDIDATE_FACTORS = {0.6, 0.8, 1, 1.4};
    private static final int CHUNK = 32;

    /** A rival's reach, as a multiple of the tuner's. */
    private static final Bisection REACH = new Bisection(1 / 6.0, 2, 5);

    /** Long enough for the server to measure a few hundred queries within its budget. */
    private static final Duration MEASURING = Duration.ofSeconds(25);

    @Parameters(paramLabel = "SET", description = "A data set.")
    String name = "";

    @Mixin
    Served.Place place = new Served.Place();

    @Override
    public Integer call() throws IOException, InterruptedException {
        DataSet set = DataSets.load(name);
        try (Served served = new Served(place, set)) {
            served.upsert(IntStream.range(0, set.base().length), row -> set.base()[row], _ -> Map.of());
            served.awaitIdle();
            served.printJobs();
            double truth = served.search(set.queries(), Map.of()).recall(set.neighbours(), 10);
            Thread.sleep(MEASURING);
            JsonNode measured = served.describe().get("measuredRecall");
            Report.line(
                    "%nAt the default target: true recall %.4f; measuredRecall %.4f (%.4f to %.4f, %d queries)",
                    truth,
                    measured.path("recall").asDouble(),
                    measured.path("low").asDouble(),
                    measured.path("high").asDouble(),
                    measured.path("samples").asInt());

            Report.line("%n  k  asked  recall  micros  sweep's best  ratio");
            for (int k : List.of(1, 10, 100)) {
                for (double level : List.of(0.9, 0.95, 0.99)) {
                    compare(served, set, k, level);
                }
            }
            Report.line("%nJobs by the end: %d", served.jobs().size());
        }
        return 0;
    }

    /**
     * The sweep sees the test queries, and keeps no margin: it is a bound that no honest tuner can be sure to reach.
     */
    private static void compare(Served served, DataSet set, int k, double level) {
        Map<String, ?> asked = Map.of("k", k, "recall", level);
        JsonNode chosen =
                served.post("/search", Served.request(set.queries()[0], asked)).at("/explanation/tuning");
        int nprobe = chosen.path("nprobe").asInt();
        int patience = chosen.at("/earlyTermination/patience").asInt(nprobe / 2);
        List<Map<String, ?>> rivals = new ArrayList<>();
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
                    .forEach(tuning -> leastReach(served, set, k, level, tuning).ifPresent(rivals::add));
        }
        // The winner is timed again: the least of several noisy times is too low.
        double[] trial = micros(served, set, rivals, 1);
        Map<String, ?> best = IntStream.range(0, trial.length)
                .boxed()
                .min(Comparator.comparingDouble(i -> trial[i]))
                .map(rivals::get)
                .orElse(asked);
        double[] micros = micros(served, set, List.of(asked, best), 3);
        double recall = served.search(set.queries(), asked).recall(set.neighbours(), k);
        Report.line(
                "%3d %6.2f %7.4f %7.0f %13.0f %6.2f", k, level, recall, micros[0], micros[1], micros[0] / micros[1]);
    }

    private static Optional<Map<String, ?>> leastReach(
            Served served, DataSet set, int k, double level, DoubleFunction<Map<String, ?>> tuning) {
        return REACH.least(
                scale -> Map.of("k", k, "tuning", tuning.apply(scale)),
                options -> served.search(set.queries(), options).recall(set.neighbours(), k) >= level);
    }

    /**
     * The median time of each way to search. They take turns, on different queries so that none warms the cache for the
     * next, in batches small enough that the server works on one core.
     */
    private static double[] micros(Served served, DataSet set, List<Map<String, ?>> ways, int rounds) {
        int chunks = set.queries().length / CHUNK;
        double[][] times = new double[ways.size()][rounds * chunks];
        for (int turn = 0; turn < rounds * chunks; turn++) {
            for (int way = 0; way < ways.size(); way++) {
                int first = (turn + way * chunks / ways.size()) % chunks * CHUNK;
                times[way][turn] = served.search(Arrays.copyOfRange(set.queries(), first, first + CHUNK), ways.get(way))
                        .micros();
            }
        }
        return Arrays.stream(times)
                .mapToDouble(each -> Arrays.stream(each).sorted().toArray()[each.length / 2])
                .toArray();
    }
}
