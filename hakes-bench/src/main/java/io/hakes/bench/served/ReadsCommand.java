package io.hakes.bench.served;

import io.hakes.bench.recall.Report;
import io.hakes.index.Metric;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

/**
 * {@code ./hakes bench reads}: what ordered pages and facets cost beside a scroll through every point. The vectors play
 * no part, so they are short and the collection has no index.
 */
@Command(name = "reads", description = "Measures ordered pages and facets against a whole scroll.")
public final class ReadsCommand implements Callable<Integer> {

    private static final int CATEGORIES = 100;
    private static final int LARGEST_PAGE = 10_000;
    private static final int ROUNDS = 5;

    /** A quick read is repeated so often in each round, and its mean is taken. */
    private static final int REPEATS = 100;

    @Mixin
    Served.Place place = new Served.Place();

    @Option(names = "--points", description = "Default: ${DEFAULT-VALUE}.")
    int points = 1_000_000;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Report.machine();
        try (Served served = new Served(place.url, System.getenv("HAKES_API_KEY"), 4, Metric.L2)) {
            served.endUpkeep();
            Random random = new Random(1);
            served.upsert(IntStream.range(0, points), row -> new float[] {row, 0, 0, 0}, _ -> metadata(random));
            served.runJob("checkpoint");
            Map<String, Runnable> reads = new LinkedHashMap<>();
            for (String key : List.of("at", "category")) {
                Map<String, ?> orderBy = Map.of("orderBy", Map.of("key", key, "direction", "desc"));
                List<String> cursors = cursors(served, orderBy);
                reads.put("first page by " + key, () -> served.post("/points/scroll", orderBy));
                reads.put("middle page by " + key, page(served, orderBy, cursors.get(cursors.size() / 2)));
                reads.put("late page by " + key, page(served, orderBy, cursors.getLast()));
            }
            reads.put(
                    "facets of category",
                    () -> served.post("/points/facets", Map.of("key", "category", "limit", CATEGORIES)));
            measure(served, reads);
        }
        return 0;
    }

    private static void measure(Served served, Map<String, Runnable> reads) {
        double[] scrolls = new double[ROUNDS];
        Map<String, double[]> times = new LinkedHashMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            scrolls[round] = millis(() -> cursors(served, Map.of()), 1);
            for (Map.Entry<String, Runnable> read : reads.entrySet()) {
                times.computeIfAbsent(read.getKey(), _ -> new double[ROUNDS])[round] = millis(read.getValue(), REPEATS);
            }
        }
        Report.line("%n%-26s %9s %18s", "read", "ms", "of a whole scroll");
        Report.line("%-26s %9.1f", "whole scroll, ids alone", median(round -> scrolls[round]));
        times.forEach((name, each) -> Report.line(
                "%-26s %9.2f %17.2f%%",
                name, median(round -> each[round]), median(round -> 100 * each[round] / scrolls[round])));
    }

    /** A random second of ten years, with a random offset, and one of a hundred categories. */
    private static Map<String, ?> metadata(Random random) {
        OffsetDateTime at = Instant.parse("2015-01-01T00:00:00Z")
                .plusSeconds(random.nextLong(Duration.ofDays(3650).toSeconds()))
                .atOffset(ZoneOffset.ofHours(random.nextInt(-8, 9)));
        return Map.of(
                "at", DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(at), "category", "c" + random.nextInt(CATEGORIES));
    }

    /** Scrolls through every point in the cheapest way that there is, and returns the cursors between the pages. */
    private static List<String> cursors(Served served, Map<String, ?> options) {
        Map<String, Object> request = new HashMap<>(options);
        request.putAll(Map.of("limit", LARGEST_PAGE, "include", List.of()));
        List<String> cursors = new ArrayList<>();
        JsonNode next = served.post("/points/scroll", request).get("nextCursor");
        while (!next.isNull()) {
            cursors.add(next.asString());
            request.put("cursor", next.asString());
            next = served.post("/points/scroll", request).get("nextCursor");
        }
        return cursors;
    }

    private static Runnable page(Served served, Map<String, ?> orderBy, String cursor) {
        Map<String, Object> request = new HashMap<>(orderBy);
        request.put("cursor", cursor);
        return () -> served.post("/points/scroll", request);
    }

    private static double millis(Runnable read, int repeats) {
        long start = System.nanoTime();
        IntStream.range(0, repeats).forEach(_ -> read.run());
        return (System.nanoTime() - start) / 1e6 / repeats;
    }

    private static double median(IntToDoubleFunction ofRound) {
        return IntStream.range(0, ROUNDS).mapToDouble(ofRound).sorted().toArray()[ROUNDS / 2];
    }
}
