package io.hakes.bench.rest;

import static io.hakes.bench.harness.server.Server.FULL_LOAD;

import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.LibraryWorkload;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.ResultTable;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What serving adds to the CPU time of a search, as a ratio to the library and in exchanges of the bare server. */
final class SearchCost {
    private static final int BATCH = 100;

    /** A row of the table. {@code bare} is the bare server at the same number of connections, for single searches. */
    private record Row(
            String name,
            Workload workload,
            boolean searches,
            @Nullable Workload bare) {}

    private SearchCost() {}

    static void measure(Testbed testbed, Map<String, Server> servers) throws IOException {
        LibraryWorkload library = new LibraryWorkload(testbed);
        Report.line("%nlibrary: recall %.4f", library.recall());
        servers.forEach((name, server) -> {
            Report.line("%s: recall %.4f", name, testbed.recall(server.collection(TrainedCollection.NAME)));
            server.printProcesses(name);
        });
        List<Row> rows = rows(testbed, servers, library);
        Rounds rounds = testbed.measure(rows.stream().map(Row::workload).toList());
        ResultTable results = new ResultTable(
                rounds,
                "One search. A batch's latency is that of the whole batch.",
                "Times the library",
                "Exchanges beyond it");
        for (Row row : rows) {
            Workload bare = row.bare();
            results.row(
                    row.name(),
                    row.workload(),
                    row.searches()
                            ? rounds.ratio(row.workload(), library, Sample::cpuMicros)
                                    .withRange(2)
                            : "",
                    bare == null
                            ? ""
                            : ResultTable.exchanges(rounds, row.workload(), library, bare)
                                    .withRange(1));
        }
        results.print();
    }

    private static List<Row> rows(Testbed testbed, Map<String, Server> servers, LibraryWorkload library)
            throws IOException {
        RequestEncoder requests = new RequestEncoder(testbed, TrainedCollection.NAME);
        List<byte[]> searches = requests.searches();
        Server bareServer = ServerLauncher.bare(testbed);
        List<Row> rows = new ArrayList<>(List.of(new Row("library, 1 thread", library, false, null)));
        for (int connections : new int[] {1, FULL_LOAD}) {
            String suffix = connections == 1 ? ", 1 connection" : ", " + connections + " connections";
            Workload bare = bareServer.closedLoop(connections, searches, 1);
            rows.add(new Row("bare exchange" + suffix, bare, false, null));
            for (var server : servers.entrySet()) {
                Workload search = server.getValue().closedLoop(connections, searches, 1);
                rows.add(new Row(server.getKey() + " search" + suffix, search, true, bare));
            }
        }
        for (var server : servers.entrySet()) {
            Workload batches = server.getValue().closedLoop(1, requests.searchBatches(BATCH), BATCH);
            rows.add(new Row(server.getKey() + " batch of " + BATCH + ", 1 connection", batches, true, null));
        }
        return rows;
    }
}
