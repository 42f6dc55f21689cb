package io.hakes.bench.served;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.recall.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code ./hakes bench growth}: a collection is built on animals and plants, and then grows fifteenfold on all else.
 */
@Command(name = "growth", description = "Follows recall while a collection grows on new topics, under load.")
public final class GrowthCommand implements Callable<Integer> {
    private static final int FIRST = 10_000;
    private static final int LAST = 150_000;
    private static final int STEP = 5000;
    private static final int QUERIES = 200;

    @Mixin
    Served.Place place = new Served.Place();

    @Option(names = "--plot", paramLabel = "FILE", description = "Writes recall over time here, as SVG.")
    @Nullable
    Path plot;

    private final List<RecallPlot.Point> course = new ArrayList<>();
    private final Map<Integer, Integer> rounds = new ConcurrentHashMap<>();
    private volatile boolean done;

    @Override
    public Integer call() throws IOException, InterruptedException {
        DataSet set = DataSets.load("wordnet-384");
        Predicate<Integer> early = row -> set.baseTexts().get(row).topic().matches("noun.(animal|plant)");
        int[] rows = Stream.concat(
                        IntStream.range(0, set.base().length)
                                .boxed()
                                .filter(early)
                                .limit(FIRST),
                        IntStream.range(0, set.base().length)
                                .boxed()
                                .filter(early.negate())
                                .limit(LAST - FIRST))
                .mapToInt(row -> row)
                .toArray();
        try (Served served = new Served(place, set)) {
            served.upsert(Arrays.stream(rows, 0, FIRST), row -> set.base()[row], _ -> Map.of("round", 0));
            served.awaitIdle();
            CompletableFuture<Void> load =
                    CompletableFuture.runAsync(() -> searchAndOverwrite(served, set, rows), Thread.ofPlatform()::start);
            try {
                for (int from = FIRST; from < LAST; from += STEP) {
                    served.upsert(
                            Arrays.stream(rows, from, from + STEP), row -> set.base()[row], _ -> Map.of("round", 0));
                    Thread.sleep(500);
                }
                served.awaitIdle();
            } finally {
                done = true;
                load.join();
            }
            served.printJobs();
            int[][] truth = served.search(set.queries(), Map.of("exact", true)).rows();
            long stale = rounds.entrySet().stream()
                    .collect(Collectors.groupingBy(Map.Entry::getValue, Collectors.counting()))
                    .entrySet()
                    .stream()
                    .mapToLong(round -> round.getValue()
                            - served.post("/points/count", Map.of("filter", Map.of("round", round.getKey())))
                                    .get("count")
                                    .asLong())
                    .sum();
            Report.line(
                    "No request failed. %,d points of %,d; %d of %,d overwritten ones are stale.",
                    served.describe().get("count").asInt(), rows.length, stale, rounds.size());
            Report.line(
                    "Recall: %.3f at its lowest, and %.4f at the end.",
                    course.stream().mapToDouble(RecallPlot.Point::recall).min().orElseThrow(),
                    served.search(set.queries(), Map.of()).recall(truth, 10));
            if (plot != null) {
                Files.writeString(
                        plot,
                        RecallPlot.svg(
                                course, served.describe().get("targetRecall").asDouble()));
            }
        }
        return 0;
    }

    /** Any request that fails ends the benchmark. */
    private void searchAndOverwrite(Served served, DataSet set, int[] rows) {
        Random random = new Random(1);
        long start = System.nanoTime();
        for (int round = 1; !done; round++) {
            int mark = round;
            int[] some = random.ints(100, 0, FIRST).map(i -> rows[i]).toArray();
            served.upsert(Arrays.stream(some), row -> set.base()[row], _ -> Map.of("round", mark));
            Arrays.stream(some).forEach(row -> rounds.put(row, mark));

            // Each query and its exact twin go in one call to the workers, so both see the same points.
            List<Map<String, Object>> pairs = Arrays.stream(set.queries(), 0, QUERIES)
                    .flatMap(query ->
                            Stream.of(Served.request(query, Map.of()), Served.request(query, Map.of("exact", true))))
                    .toList();
            int[][] found = Served.run(served.post("/search/batch", Map.of("searches", pairs))
                            .get("results")
                            .valueStream()
                            .toList())
                    .rows();
            IntFunction<int[][]> side = odd -> IntStream.range(0, QUERIES)
                    .mapToObj(q -> found[2 * q + odd])
                    .toArray(int[][]::new);
            course.add(new RecallPlot.Point(
                    (System.nanoTime() - start) / 1e9,
                    new Served.Run(side.apply(0), 0).recall(side.apply(1), 10),
                    served.describe().get("count").asInt()));
            LockSupport.parkNanos(Duration.ofMillis(1500).toNanos());
        }
    }
}
