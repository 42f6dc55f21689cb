package io.hakes.bench.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.Hit;
import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.embedded.HakesIndex;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.ObjectInputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The program in a {@link LibraryProcess}. It runs with any checkout's {@code hakes-index}, so it may use only the
 * released API. It answers each line of its standard input with one line, and ends when the input does.
 */
public final class LibraryMain {
    private static final int K = 10;
    private static final int BATCH = 1000;
    private static final Tuning LIGHT = Tuning.of(16, 30);
    private static final Tuning HEAVY = Tuning.of(256, 200);

    private final HakesIndex index;
    private final float[][] queries;

    /** The ways to search that are compared. */
    enum Search {
        LIGHT("nprobe 16, 30 candidates"),
        HEAVY("nprobe 256, 200 candidates"),
        RECALL("Recall 0.99, by the saved curve"),
        EXACT("Exact");

        final String title;

        Search(String title) {
            this.title = title;
        }
    }

    private LibraryMain(HakesIndex index, float[][] queries) {
        this.index = index;
        this.queries = queries;
    }

    /** The arguments are the index's directory, its metric, and a file with the queries. */
    public static void main(String[] args) throws IOException, ClassNotFoundException {
        PrintStream answers = System.out;
        System.setOut(System.err);
        float[][] queries = read(Path.of(args[2]));
        BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        try (HakesIndex index = HakesIndex.open(Path.of(args[0]), queries[0].length, Metric.valueOf(args[1]))) {
            LibraryMain main = new LibraryMain(index, queries);
            for (String line = commands.readLine(); line != null; line = commands.readLine()) {
                answers.println(main.answer(line.split("\t", -1)));
            }
        }
    }

    private String answer(String[] command) throws IOException, ClassNotFoundException {
        return switch (command[0]) {
            case "build" -> build(read(Path.of(command[1])));
            case "checkpoint" -> checkpoint();
            case "hits" -> hits(Search.valueOf(command[1]), Integer.parseInt(command[2]));
            case "time" -> time(Search.valueOf(command[1]), Long.parseLong(command[2]));
            default -> throw new IllegalArgumentException("no command is named " + command[0]);
        };
    }

    private String build(float[][] points) throws IOException {
        for (int first = 0; first < points.length; first += BATCH) {
            Map<String, float[]> batch = new LinkedHashMap<>();
            for (int row = first; row < Math.min(points.length, first + BATCH); row++) {
                batch.put(Integer.toString(row), points[row]);
            }
            index.upsert(batch);
        }
        index.build();
        index.train();
        index.tune();
        return checkpoint();
    }

    /** Returns the number of points. */
    private String checkpoint() throws IOException {
        index.checkpoint();
        return Integer.toString(index.count());
    }

    /** Returns the ids that the first queries find, with a comma between two queries. */
    private String hits(Search search, int count) {
        return Arrays.stream(queries)
                .limit(count)
                .map(query -> search(search, query).stream().map(Hit::id).collect(Collectors.joining(" ")))
                .collect(Collectors.joining(","));
    }

    /** Searches for this many nanoseconds, starting from the first query, and returns the number of searches. */
    private String time(Search search, long nanos) {
        long start = System.nanoTime();
        int count = 0;
        for (; System.nanoTime() - start < nanos; count++) {
            if (search(search, queries[count % queries.length]).size() != K) {
                throw new IllegalStateException("a search did not get " + K + " hits");
            }
        }
        return Integer.toString(count);
    }

    private List<Hit> search(Search search, float[] query) {
        return switch (search) {
            case LIGHT -> index.search(query, K, LIGHT);
            case HEAVY -> index.search(query, K, HEAVY);
            case RECALL -> index.search(query, K, 0.99);
            case EXACT -> index.searchExactly(query, K);
        };
    }

    private static float[][] read(Path file) throws IOException, ClassNotFoundException {
        try (var in = new ObjectInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
            return (float[][]) in.readObject();
        }
    }
}
