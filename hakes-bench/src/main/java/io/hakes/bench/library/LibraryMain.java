package io.hakes.bench.library;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.Hit;
import io.hakes.index.Metric;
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
    private static final int BATCH = 1000;

    private final HakesIndex index;
    private final float[][] queries;

    private int inserted;

    /** What is compared. */
    enum Operation {
        TEN_HITS("Recall 0.99, k = 10", 10),
        HUNDRED_HITS("Recall 0.99, k = 100", 100),

        INSERT("An insert", 0);

        final String title;
        final int k;

        Operation(String title, int k) {
            this.title = title;
            this.k = k;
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
            case "learn" -> learn();

            case "hits" -> hits(Operation.valueOf(command[1]));
            case "time" -> time(Operation.valueOf(command[1]), Long.parseLong(command[2]));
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
        return "";
    }

    private String learn() throws IOException {
        index.train();
        index.tune();
        index.checkpoint();
        return "";
    }

    /** Returns the ids that the queries find, with a comma between two queries. */
    private String hits(Operation search) {
        return Arrays.stream(queries)
                .map(query -> run(search, query).stream().map(Hit::id).collect(Collectors.joining(" ")))
                .collect(Collectors.joining(","));
    }

    /** Repeats an operation for this many nanoseconds, from the first query on, and returns how often. */
    private String time(Operation operation, long nanos) {
        long start = System.nanoTime();
        int count = 0;
        for (; System.nanoTime() - start < nanos; count++) {
            if (run(operation, queries[count % queries.length]).size() != operation.k) {
                throw new IllegalStateException("a search did not get " + operation.k + " hits");
            }
        }
        return Integer.toString(count);
    }

    private List<Hit> run(Operation operation, float[] query) {
        return switch (operation) {
            case TEN_HITS, HUNDRED_HITS -> index.search(query, operation.k, 0.99);

            case INSERT -> insert();
        };
    }

    /** Stores the points again under new ids, so that the inserts meet every partition. */
    private List<Hit> insert() {
        float[] vector = index.get(Integer.toString(inserted % (index.count() - inserted)))
                .orElseThrow();
        index.upsert("new" + inserted++, vector);
        return List.of();
    }

    private static float[][] read(Path file) throws IOException, ClassNotFoundException {
        try (var in = new ObjectInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
            return (float[][]) in.readObject();
        }
    }
}
