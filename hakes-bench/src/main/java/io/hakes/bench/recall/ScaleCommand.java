package io.hakes.bench.recall;

import io.hakes.bench.data.DataSet;
import io.hakes.index.embedded.HakesIndex;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;
import org.springframework.util.FileSystemUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ./hakes bench scale}: an index on disk over a data set, and another over ten times as much. */
@Command(name = "scale", description = "Compares a data set with ten times as many points, blended from its own.")
public final class ScaleCommand implements Callable<Integer> {
    private static final int QUERIES = 512;
    private static final int ROUNDS = 9;
    private static final double RECALL = 0.99;

    @Mixin
    SetArgument dataSet = new SetArgument();

    @Option(names = "--times", paramLabel = "N", description = "How much larger the second index is. Default: 10.")
    int times = 10;

    /** The set is the points' first copy, with the right answers among all the copies. */
    private record Built(Trial trial, Seconds seconds, double restartSeconds, long bytes) {}

    private record Seconds(double build, double tune) {}

    @Override
    public Integer call() throws IOException, JMException {
        DataSet set = dataSet.load();
        Path folder = Files.createTempDirectory("hakes-bench-");
        try {
            Built small = build(set, 1, folder.resolve("small"));
            Built large = build(set, times, folder.resolve("large"));
            try (var _ = small.trial().index();
                    var _ = large.trial().index()) {
                report(List.of(small, large));
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
        return 0;
    }

    private static Built build(DataSet set, int copies, Path directory) throws IOException, JMException {
        DataSet answered = Blends.answered(set, copies, QUERIES, Trial.K);
        long heap = liveHeap();
        Seconds seconds = create(set, copies, directory);
        long start = System.nanoTime();
        HakesIndex index = HakesIndex.open(directory, set.dimension(), set.metric());
        index.search(set.queries()[0], Trial.K, RECALL);
        double restart = (System.nanoTime() - start) / 1e9;
        try (Stream<Path> files = Files.list(directory)) {
            long mapped = files.filter(file -> file.toString().endsWith(".page"))
                    .mapToLong(file -> file.toFile().length())
                    .sum();
            return new Built(new Trial(answered, index), seconds, restart, liveHeap() - heap + mapped);
        }
    }

    private static Seconds create(DataSet set, int copies, Path directory) throws IOException {
        try (HakesIndex index = HakesIndex.open(directory, set.dimension(), set.metric())) {
            for (int copy = 0; copy < copies; copy++) {
                Trial.load(index, Blends.copy(set, copy), copy * set.base().length);
                index.checkpoint();
            }
            return new Seconds(
                    seconds(() -> {
                        index.build();
                        index.train();
                    }),
                    seconds(index::tune));
        }
    }

    private static void report(List<Built> both) {
        double[][] micros = new double[2][ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            for (int i = 0; i < 2; i++) {
                Trial trial = both.get(i).trial();
                micros[i][round] = 1e6
                        / trial.queriesPerSecond(QUERIES, query -> trial.index().search(query, Trial.K, RECALL));
            }
        }
        Report.line("%n%-24s %12s %12s %6s", "", "the set", "larger", "ratio");
        row("Points", 0, i -> both.get(i).trial().index().count());
        row("Build and train, s", 1, i -> both.get(i).seconds().build());
        row("Tune, s", 1, i -> both.get(i).seconds().tune());
        row("Restart, s", 1, i -> both.get(i).restartSeconds());
        row("Heap and mapped, MB", 0, i -> both.get(i).bytes() / 1e6);
        row("Search, microseconds", 0, i -> Arrays.stream(micros[i]).sorted().toArray()[ROUNDS / 2]);
        row("Recall, asked for " + RECALL, 4, i -> recall(both.get(i).trial()));
    }

    private static double recall(Trial trial) {
        return trial.recall(trial.answers(query -> trial.index().search(query, Trial.K, RECALL)), _ -> true);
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

    /** A class histogram forces a full collection. The launcher makes {@code System.gc} a concurrent, partial one. */
    private static long liveHeap() throws JMException {
        ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        "gcClassHistogram",
                        new Object[] {new String[0]},
                        new String[] {String[].class.getName()});
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
