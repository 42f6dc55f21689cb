package io.hakes.bench.systems;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.server.ResultTable;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TestbedOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Measures the systems alternately, first with searches alone and then with searches mixed with writes. */
final class SystemComparison {
    /** A server with no JIT compiler warms up too: each of PostgreSQL's processes must map the shared buffers anew. */
    private static final Duration PAGE_WARM_UP = Duration.ofSeconds(15);

    private SystemComparison() {}

    static void run(Testbed testbed, List<RunningSystem> databases) throws IOException {
        TestbedOptions options = testbed.options();
        List<Workload> searches = new ArrayList<>();
        List<Workload> mixes = new ArrayList<>();
        for (RunningSystem running : databases) {
            SystemClient client = new SystemClient(testbed, running);
            searches.add(client.searches());
            mixes.add(client::runMixed);
        }
        Rounds.run(searches, 1, Collections.min(List.of(PAGE_WARM_UP, options.warmUp())));
        print("One search", databases, searches, testbed.measure(searches));
        print(
                "One operation, of which 20% are durable inserts of one point,",
                databases, mixes, Rounds.run(mixes, options.rounds(), options.runLength()));
    }

    /** The ratios say how many times as much the first system does. */
    private static void print(
            String operation, List<RunningSystem> databases, List<Workload> workloads, Rounds rounds) {
        String first = databases.getFirst().name();
        ResultTable results = new ResultTable(
                rounds,
                operation + " at " + Server.FULL_LOAD + " connections. The recall is from before the inserts.",
                "Setting",
                "Recall",
                "Lead of " + first + " for a CPU second",
                "For a second");
        for (int i = 0; i < databases.size(); i++) {
            RunningSystem running = databases.get(i);
            Workload workload = workloads.get(i);
            results.row(
                    running.name(),
                    workload,
                    running.setting(),
                    format(running.recall(), 4),
                    i == 0
                            ? ""
                            : rounds.ratio(workload, workloads.getFirst(), Sample::cpuMicros)
                                    .withRange(2),
                    i == 0
                            ? ""
                            : rounds.ratio(workloads.getFirst(), workload, Sample::perSecond)
                                    .withRange(2));
        }
        results.print();
    }
}
