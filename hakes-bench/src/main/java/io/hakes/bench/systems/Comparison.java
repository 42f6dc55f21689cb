package io.hakes.bench.systems;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.server.Results;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServingOptions;
import io.hakes.bench.harness.server.Testbed;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The systems take turns, first at searches alone and then at searches mixed with writes. */
final class Comparison {
    /** A server with no JIT compiler warms up too: each of PostgreSQL's processes must map the shared buffers anew. */
    private static final Duration PAGE_WARM_UP = Duration.ofSeconds(15);

    private Comparison() {}

    static void run(Testbed testbed, List<Database> databases) throws IOException {
        ServingOptions options = testbed.options();
        List<Workload> searches = new ArrayList<>();
        List<Workload> mixes = new ArrayList<>();
        for (Database database : databases) {
            Client client = new Client(testbed, database);
            searches.add(client.searches());
            mixes.add(client::mixedTurn);
        }
        Rounds.run(searches, 1, Collections.min(List.of(PAGE_WARM_UP, options.warmUp())));
        print("One search", databases, searches, testbed.measure(searches));
        print(
                "One operation, of which 20% are durable inserts of one point,",
                databases, mixes, Rounds.run(mixes, options.rounds(), options.turn()));
    }

    /** The ratios say how many times as much the first system does. */
    private static void print(String operation, List<Database> databases, List<Workload> workloads, Rounds rounds) {
        String first = databases.getFirst().name();
        Results results = new Results(
                rounds,
                operation + " at " + Server.FULL_LOAD + " connections. The recall is from before the inserts.",
                
                "Setting",
                "Recall",
                "Lead of " + first + " for a CPU second",
                "For a second");
        for (int i = 0; i < databases.size(); i++) {
            Database database = databases.get(i);
            Workload workload = workloads.get(i);
            results.row(
                    database.name(),
                    workload,
                    
                    database.setting(),
                    format(database.recall(), 4),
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
