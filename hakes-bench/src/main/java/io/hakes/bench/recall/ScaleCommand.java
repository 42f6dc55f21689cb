package io.hakes.bench.recall;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.Vectors;
import io.hakes.index.embedded.HakesIndex;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ./hakes bench scale}: an index on disk over a data set, and another over ten times as much. */
@Command(name = "scale", description = "Compares a data set with ten times as many points, blended from its own.")
public final class ScaleCommand implements Callable<Integer> {
    private static final int BATCH = 1000;
    private static final int ROUNDS = 9;
    private static final double RECALL = 0.99;

    /** The weights of a blend. Their squares add up to one, so blends have the set's own mean and covariance. */
    private static final float OWN = 0.8f;

    private static final float OTHER = 0.6f;

    @Mixin
    SetArgument dataSet = new SetArgument();

    @Option(names = "--times", paramLabel = "N", description = "How much larger the second index is. Default: 10.")
    int times = 10;

    private record Built(
            HakesIndex index, double buildSeconds, double tuneSeconds, double restartSeconds, long bytes) {}

    @Override
    public Integer call() throws IOException {
        DataSet set = dataSet.load();
        Path folder = Files.createTempDirectory("hakes-bench-");
        try {
            Built small = build(set, 1, folder.resolve("small"));
            Built large = build(set, times, folder.resolve("large"));
            try (var _ = small.index();
                    var _ = large.index()) {
                report(set, List.of(small, large));
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
        return 0;
    }

    private static Built build(DataSet set, int copies, Path directory) throws IOException {
        double build;
        double tune;
        try (HakesIndex index = HakesIndex.open(directory, set.dimension(), set.metric())) {
            load(index, set, copies);
            build = seconds(() -> {
                index.build();
                index.train();
            });
            tune = seconds(index::tune);
        }
        long heap = liveHeap();
        long start = System.nanoTime();
        HakesIndex index = HakesIndex.open(directory, set.dimension(), set.metric());
        index.search(set.queries()[0], Trial.K, RECALL);
        double restart = (System.nanoTime() - start) / 1e9;
        try (Stream<Path> files = Files.list(directory)) {
            long mapped = files.filter(file -> file.toString().endsWith(".page"))
                    .mapToLong(file -> file.toFile().length())
                    .sum();
            return new Built(index, build, tune, restart, liveHeap() - heap + mapped);
        }
    }

    /** Loads the set, and then each of its points again and again, blended with another drawn at random. */
    private static void load(HakesIndex index, DataSet set, int copies) throws IOException {
        float[][] base = set.base();
        float[] mean = Vectors.mean(base);
        Random random = new Random(1);
        Map<String, float[]> batch = new LinkedHashMap<>();
        for (int copy = 0; copy < copies; copy++) {
            for (int row = 0; row < base.length; row++) {
                batch.put(
                        Long.toString((long) copy * base.length + row),
                        copy == 0 ? base[row] : blend(base[row], base[random.nextInt(base.length)], mean));
                if (batch.size() == BATCH || row == base.length - 1) {
                    index.upsert(batch);
                    batch.clear();
                }
            }
            index.checkpoint();
        }
    }

    private static float[] blend(float[] own, float[] other, float[] mean) {
        float[] blend = new float[own.length];
        for (int i = 0; i < blend.length; i++) {
            blend[i] = mean[i] + OWN * (own[i] - mean[i]) + OTHER * (other[i] - mean[i]);
        }
        return blend;
    }

    private static void report(DataSet set, List<Built> both) {
        double[][] micros = new double[2][ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            for (int i = 0; i < 2; i++) {
                Trial trial = new Trial(set, both.get(i).index());
                micros[i][round] = 1e6
                        / trial.queriesPerSecond(
                                set.queries().length, query -> trial.index().search(query, Trial.K, RECALL));
            }
        }
        Report.line("%n%-24s %12s %12s %6s", "", "the set", "larger", "ratio");
        row("Points", 0, i -> both.get(i).index().count());
        row("Build and train, s", 1, i -> both.get(i).buildSeconds());
        row("Tune, s", 1, i -> both.get(i).tuneSeconds());
        row("Restart, s", 1, i -> both.get(i).restartSeconds());
        row("Heap and mapped, MB", 0, i -> both.get(i).bytes() / 1e6);
        row("Search, microseconds", 0, i -> Arrays.stream(micros[i]).sorted().toArray()[ROUNDS / 2]);
        row("Recall, asked for " + RECALL, 4, i -> recall(both.get(i).index(), set.queries()));
    }

    private static double recall(HakesIndex index, float[][] queries) {
        return Arrays.stream(queries)
                .parallel()
                .mapToDouble(query -> index.search(query, Trial.K, RECALL).stream()
                                .filter(index.searchExactly(query, Trial.K)::contains)
                                .count()
                        / (double) Trial.K)
                .average()
                .orElseThrow();
    }

    private static void row(String name, int decimals, IntToDoubleFunction figure) {
        double small = figure.applyAsDouble(0);
        double large = figure.applyAsDouble(1);
        String number = " %,12." + decimals + "f";
        Report.line("%-24s" + number + number + " %6.2f", name, small, large, large / small);
    }

    private static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    private static long liveHeap() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
