package io.hakes.bench.embedded;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.data.Blends;
import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.EmbeddedIndexes;
import io.hakes.bench.harness.InterleavedTimings;
import io.hakes.bench.harness.Stopwatch;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.index.embedded.HakesIndex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.springframework.util.FileSystemUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * {@code ./hakes bench scale}: compares indexes on disk over a data set, over ten times as many points, and over a
 * tenth of those. The blends in the larger set are harder to search than real points, so the tenth separates the effect
 * of blending from that of size.
 */
@Command(name = "scale", description = "Compares a data set with ten times as many points, blended from its own.")
public final class ScaleCommand implements Callable<Integer> {
    /** This many of the set's queries are timed. The rest tune the index, since blends would be unrealistic queries. */
    private static final int QUERIES = 500;

    private static final int K = 10;
    private static final int SCALE = 10;
    private static final int ROUNDS = 9;
    private static final double RECALL = 0.99;
    private static final double[] LEVELS = {0.95, 0.97, 0.98, RECALL, 0.995, 0.998};

    @Parameters(paramLabel = "SET", description = "The name of a data set.")
    String setName = "";

    /** An open index. The set's true neighbours are those among all the points in the index. */
    private record Built(DataSet set, HakesIndex index, Seconds seconds) {
        double recall(double target) {
            return EmbeddedIndexes.recall(index, set, K, target);
        }

        double micros(double target) {
            return Stopwatch.meanMicros(List.of(set.queries()), query -> {
                if (index.search(query, K, target).size() != K) {
                    throw new IllegalStateException("a query did not get " + K + " hits");
                }
            });
        }
    }

    private record Seconds(double build, double tune) {}

    /**
     * The two targets whose measured recalls lie on either side of {@link #RECALL}. A tuner overshoots by chance, and
     * time rises steeply with recall, so times are interpolated to one recall before they are compared.
     *
     * @param share how far that recall lies from the lower target's towards the upper target's
     */
    private record RecallBracket(Built built, double lower, double upper, double share) {
        static RecallBracket of(Built built) {
            double below = built.recall(LEVELS[0]);
            for (int i = 1; i < LEVELS.length && below < RECALL; i++) {
                double above = built.recall(LEVELS[i]);
                if (above >= RECALL) {
                    return new RecallBracket(built, LEVELS[i - 1], LEVELS[i], (RECALL - below) / (above - below));
                }
                below = above;
            }
            throw new IllegalStateException("no two levels have recalls on either side of " + RECALL);
        }

        double micros() {
            return Math.pow(built.micros(lower), 1 - share) * Math.pow(built.micros(upper), share);
        }
    }

    @Override
    public Integer call() throws IOException {
        DataSet set = Report.loadAndDescribe(setName);
        Path folder = Files.createTempDirectory("hakes-bench-");
        try {
            Built own = build(set, Blends.copies(set, 1), folder.resolve("own"));
            Built part = build(set, Blends.part(set, SCALE), folder.resolve("part"));
            Built all = build(set, Blends.copies(set, SCALE), folder.resolve("all"));
            try (var _ = own.index();
                    var _ = part.index();
                    var _ = all.index()) {
                report(List.of(own, part, all));
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
        return 0;
    }

    private static Built build(DataSet set, Blends points, Path directory) throws IOException {
        DataSet answered = points.answered(QUERIES, K);

        Seconds seconds = create(set, points, directory);
        return new Built(answered, HakesIndex.open(directory, set.dimension(), set.metric()), seconds);
    }

    private static Seconds create(DataSet set, Blends points, Path directory) throws IOException {
        try (HakesIndex index = HakesIndex.open(directory, set.dimension(), set.metric())) {
            for (Supplier<float[][]> piece : points.pieces()) {
                float[][] vectors = piece.get();
                int first = index.count();
                EmbeddedIndexes.load(index, first, first + vectors.length, row -> vectors[row - first]);
                index.checkpoint();
            }
            float[][] unseen = Arrays.copyOfRange(set.queries(), QUERIES, set.queries().length);
            return new Seconds(
                    Stopwatch.seconds(() -> {
                        index.build();
                        index.train();
                    }),
                    Stopwatch.seconds(() -> index.tune(unseen)));
        }
    }

    private static void report(List<Built> all) {
        List<RecallBracket> levels = all.stream().map(RecallBracket::of).toList();
        InterleavedTimings<RecallBracket> micros =
                InterleavedTimings.measure(levels, ROUNDS, (level, _) -> level.micros());
        Table table = new Table(
                "Ten times the data",
                "",
                "The set",
                "A tenth of the larger",
                "The larger",
                "Over the set",
                "Over its tenth");
        row(table, "Points", 0, all.stream().mapToDouble(built -> built.index().count()));
        row(
                table,
                "Build and train, s",
                1,
                all.stream().mapToDouble(built -> built.seconds().build()));
        row(
                table,
                "Tune, s",
                1,
                all.stream().mapToDouble(built -> built.seconds().tune()));
        row(table, "A search at " + RECALL + ", us", 0, levels.stream().mapToDouble(micros::median));
        row(table, "Recall, asked for " + RECALL, 4, all.stream().mapToDouble(built -> built.recall(RECALL)));
        table.print();
    }

    /** The figures are those of the set, of the tenth and of the larger set, in that order. */
    private static void row(Table table, String name, int decimals, DoubleStream figures) {
        double[] each = figures.toArray();
        table.row(
                name,
                format(each[0], decimals),
                format(each[1], decimals),
                format(each[2], decimals),
                format(each[2] / each[0], 2),
                format(each[2] / each[1], 2));
    }
}
