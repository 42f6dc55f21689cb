package io.hakes.bench.search;

import static io.hakes.bench.harness.report.Spread.format;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.harness.InterleavedTimings;
import io.hakes.bench.harness.Stopwatch;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.InProcessServer;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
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
    private static final String SCROLL = "whole scroll, ids alone";

    /** A quick read is repeated this many times in each round, and its mean time is taken. */
    private static final int REPEATS = 100;

    @Option(names = "--points", description = "Default: ${DEFAULT-VALUE}.")
    int points = 1_000_000;

    @Override
    public Integer call() throws IOException {
        Report.machine();
        try (InProcessServer server = InProcessServer.start()) {
            CollectionClient collection = server.collection().create(Map.of("dimension", 4, "metric", "l2"));
            collection.disableMaintenance();
            Random random = new Random(1);
            collection.upsert(IntStream.range(0, points), row -> new float[] {row, 0, 0, 0}, _ -> metadata(random));
            collection.runJob("checkpoint");
            Map<String, Runnable> reads = new LinkedHashMap<>();
            reads.put(SCROLL, () -> cursors(collection, Map.of()));
            for (String key : List.of("at", "category")) {
                Map<String, ?> orderBy = Map.of("orderBy", Map.of("key", key, "direction", "desc"));
                List<String> cursors = cursors(collection, orderBy);
                reads.put("first page by " + key, () -> collection.post("/points/scroll", orderBy));
                reads.put("middle page by " + key, page(collection, orderBy, cursors.get(cursors.size() / 2)));
                reads.put("late page by " + key, page(collection, orderBy, cursors.getLast()));
            }
            reads.put(
                    "facets of category",
                    () -> collection.post("/points/facets", Map.of("key", "category", "limit", CATEGORIES)));
            measure(reads);
        }
        return 0;
    }

    private static void measure(Map<String, Runnable> reads) {
        InterleavedTimings<String> micros = InterleavedTimings.measure(reads.keySet(), ROUNDS, (name, _) -> {
            int repeats = name.equals(SCROLL) ? 1 : REPEATS;
            return Stopwatch.meanMicros(Collections.nCopies(repeats, requireNonNull(reads.get(name))), Runnable::run);
        });
        Table table = new Table("Ordered pages and facets", "Read", "Time, ms", "Of a whole scroll, %");
        for (String name : reads.keySet()) {
            table.row(name, format(micros.median(name) / 1000, 2), format(100 * micros.medianRatio(name, SCROLL), 2));
        }
        table.print();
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
    private static List<String> cursors(CollectionClient collection, Map<String, ?> options) {
        Map<String, Object> request = new HashMap<>(options);
        request.putAll(Map.of("limit", LARGEST_PAGE, "include", List.of()));
        List<String> cursors = new ArrayList<>();
        JsonNode next = collection.post("/points/scroll", request).get("nextCursor");
        while (!next.isNull()) {
            cursors.add(next.asString());
            request.put("cursor", next.asString());
            next = collection.post("/points/scroll", request).get("nextCursor");
        }
        return cursors;
    }

    private static Runnable page(CollectionClient collection, Map<String, ?> orderBy, String cursor) {
        Map<String, Object> request = new HashMap<>(orderBy);
        request.put("cursor", cursor);
        return () -> collection.post("/points/scroll", request);
    }
}
