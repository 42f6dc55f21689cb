package io.hakes.bench.cluster;

import io.hakes.bench.cluster.Rig.Tapped;
import io.hakes.bench.recall.Report;
import java.time.Duration;
import java.util.List;

/** Repeats some work until the nodes' JIT compilers have nearly nothing left to do. */
public final class WarmUp {
    private static final double QUIET = 0.1;
    private static final Duration LIMIT = Duration.ofSeconds(150);

    private WarmUp() {}

    static void run(List<Tapped> nodes, Runnable round) {
        run(nodes.stream().map(each -> each.node().child().process()).toList(), QUIET, round);
    }

    /** Ends once compiling takes no more than {@code quiet} of the CPU time. */
    public static void run(List<Process> nodes, double quiet, Runnable round) {
        long start = System.nanoTime();
        double share;
        do {
            long compiling = compiling(nodes);
            long working = working(nodes);
            round.run();
            compiling = compiling(nodes) - compiling;
            share = (double) compiling / (compiling + working(nodes) - working);
        } while (share > quiet && System.nanoTime() - start < LIMIT.toNanos());
        Report.line(
                "  Warmed up for %.0f s, until compiling took %.0f%% of the CPU time",
                (System.nanoTime() - start) / 1e9, 100 * share);
    }

    private static long compiling(List<Process> nodes) {
        return nodes.stream().mapToLong(CpuTime::compilerNanos).sum();
    }

    private static long working(List<Process> nodes) {
        return nodes.stream().mapToLong(CpuTime::nanos).sum();
    }
}
