package io.hakes.bench.harness.load;

import io.hakes.bench.harness.process.CpuTime;
import io.hakes.bench.harness.report.Report;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs workloads alternately until their JIT compilers have nearly finished. */
public final class WarmUp {
    public static final Duration RUN_LENGTH = Duration.ofSeconds(1);

    private static final double SETTLED_SHARE = 0.03;

    /** A compiler pauses now and then, so its share is taken over this many runs. */
    private static final int WINDOW = 3;

    private WarmUp() {}

    /** A workload drops out once it has settled. Returns the samples of each, in the order in which they were taken. */
    public static Map<Workload, List<Sample>> run(Collection<Workload> workloads, Duration limit) throws IOException {
        Map<Workload, List<Sample>> samples = new HashMap<>();
        List<Workload> unsettled = new ArrayList<>(workloads);
        long start = System.nanoTime();
        do {
            for (Workload workload : List.copyOf(unsettled)) {
                List<Sample> runs = samples.computeIfAbsent(workload, _ -> new ArrayList<>());
                runs.add(workload.run(RUN_LENGTH));
                if (runs.size() >= WINDOW && recentCompilerShare(runs) <= SETTLED_SHARE) {
                    unsettled.remove(workload);
                }
            }
        } while (!unsettled.isEmpty() && System.nanoTime() - start < limit.toNanos());
        Report.line(
                "Warmed up for %.0f s, when compiling took at most %.0f%% of the CPU time%s",
                (System.nanoTime() - start) / 1e9,
                100
                        * samples.values().stream()
                                .mapToDouble(WarmUp::recentCompilerShare)
                                .max()
                                .orElse(0),
                unsettled.isEmpty() ? "" : "; that is not settled, so raise --warm-up");
        return samples;
    }

    private static double recentCompilerShare(List<Sample> runs) {
        return runs.reversed().stream()
                .limit(WINDOW)
                .map(Sample::totalCpu)
                .reduce(CpuTime.ZERO, CpuTime::plus)
                .compilerShare();
    }
}
