package io.hakes.bench.recall;

import io.hakes.bench.data.DataSet;
import io.hakes.index.embedded.HakesIndex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import org.springframework.util.FileSystemUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/**
 * {@code ./hakes bench scale}: indexes on disk over a data set, over ten times as much, and over a tenth of that. The
 * blends that make up the larger set are harder to search than real points; the tenth tells that from the size.
 */
@Command(name = "scale", description = "Compares a data set with ten times as many points, blended from its own.")
public final class ScaleCommand implements Callable<Integer> {
    /** So many of the set's queries are searched for. The rest tune: a blend's neighbours are unlike a real query's. */
    private static final int QUERIES = 500;

    private static final int SCALE = 10;
    private static final int ROUNDS = 9;
    private static final double RECALL = 0.99;
    private static final double[] LEVELS = {0.95, 0.97, 0.98, RECALL, 0.995, 0.998};

    @Mixin
    SetArgument dataSet = new SetArgument();

    

    /** The trial's set holds the right answers among all that the index holds. */
    private record Built(Trial trial, Seconds seconds) {}

    private record Seconds(double build, double tune) {}

    /**
     * The two levels whose recalls lie on either side of {@link #RECALL}. A tuner overshoots by chance, and time rises
     * steeply with recall, so times are compared at one recall, by interpolation.
     *
     * @param share how far the recall lies from that of the lower level towards that of the upper
     */
    private record Between(Trial trial, double lower, double upper, double share) {
        static Between of(Trial trial) {
            double below = recall(trial, LEVELS[0]);
            for (int i = 1; i < LEVELS.length && below < RECALL; i++) {
                double above = recall(trial, LEVELS[i]);
                if (above >= RECALL) {
                    return new Between(trial, LEVELS[i - 1], LEVELS[i], (RECALL - below) / (above - below));
                }
                below = above;
            }
            throw new IllegalStateException("no two levels have recalls on either side of " + RECALL);
        }

        double micros() {
            return Math.pow(micros(lower), 1 - share) * Math.pow(micros(upper), share);
        }

        private double micros(double asked) {
            return 1e6 / trial.queriesPerSecond(QUERIES, query -> trial.index().search(query, Trial.K, asked));
        }
    }

    @Override
    public Integer call() throws IOException {
        DataSet set = dataSet.load();
        Path folder = Files.createTempDirectory("hakes-bench-");
        try {
            Built own = build(set, Blends.copies(set, 1), folder.resolve("own"));
            Built part = build(set, Blends.part(set, SCALE), folder.resolve("part"));
            Built all = build(set, Blends.copies(set, SCALE), folder.resolve("all"));
            try (var _ = own.trial().index();
                    var _ = part.trial().index();
                    var _ = all.trial().index()) {
                report(List.of(own, part, all));
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
        return 0;
    }

    private static Built build(DataSet set, Blends points, Path directory) throws IOException {
        DataSet answered = points.answered(QUERIES, Trial.K);
        
        Seconds seconds = create(set, points, directory);
        return new Built(new Trial(answered, HakesIndex.open(directory, set.dimension(), set.metric())), seconds);
    }

    private static Seconds create(DataSet set, Blends points, Path directory) throws IOException {
        try (HakesIndex index = HakesIndex.open(directory, set.dimension(), set.metric())) {
            for (Supplier<float[][]> piece : points.pieces()) {
                Trial.load(index, piece.get(), index.count());
                index.checkpoint();
            }
            float[][] unseen = Arrays.copyOfRange(set.queries(), QUERIES, set.queries().length);
            return new Seconds(
                    seconds(() -> {
                        index.build();
                        index.train();
                    }),
                    seconds(() -> index.tune(unseen)));
        }
    }

    private static void report(List<Built> all) {
        double[][] micros = new double[all.size()][ROUNDS];
        List<Between> levels =
                all.stream().map(built -> Between.of(built.trial())).toList();
        for (int round = 0; round < ROUNDS; round++) {
            for (int i = 0; i < all.size(); i++) {
                micros[i][round] = levels.get(i).micros();
            }
        }
        Report.line("%n%-24s %12s %12s %12s %8s %8s", "", "the set", "a part", "larger", "/ set", "/ part");
        row("Points", 0, i -> all.get(i).trial().index().count());
        row("Build and train, s", 1, i -> all.get(i).seconds().build());
        row("Tune, s", 1, i -> all.get(i).seconds().tune());
        
        row(
                "Search at " + RECALL + ", micros",
                0,
                i -> Arrays.stream(micros[i]).sorted().toArray()[ROUNDS / 2]);
        row("Recall, asked for " + RECALL, 4, i -> recall(all.get(i).trial(), RECALL));
    }

    private static double recall(Trial trial, double asked) {
        return trial.recall(trial.answers(query -> trial.index().search(query, Trial.K, asked)), _ -> true);
    }

    private static void row(String name, int decimals, IntToDoubleFunction figure) {
        double own = figure.applyAsDouble(0);
        double part = figure.applyAsDouble(1);
        double all = figure.applyAsDouble(2);
        String numbers = (" %,12." + decimals + "f").repeat(3);
        Report.line("%-24s" + numbers + " %8.2f %8.2f", name, own, part, all, all / own, all / part);
    }

    private static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

}
