package io.hakes.bench.cluster;

import static io.hakes.bench.harness.report.Spread.format;
import static io.hakes.bench.harness.server.Server.FULL_LOAD;

import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.Cluster;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.LibraryWorkload;
import io.hakes.bench.harness.server.ResultTable;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Measures the CPU time of a search in each {@link ShardLayout}, against the library and the bare server. No proxy is
 * in the path, and no metrics are scraped during the timed rounds.
 */
final class ShardingCost {
    private final Testbed testbed;
    private final List<Row> rows = new ArrayList<>();
    private final Map<String, Workload> loneSearches = new LinkedHashMap<>();

    /** One collection under full load. */
    private record Row(String name, Cluster cluster, CollectionClient collection, Workload load) {}

    ShardingCost(Testbed testbed) {
        this.testbed = testbed;
    }

    /** The first to be added must have one shard. The others are compared with it. */
    void add(String checkout, Cluster cluster, ShardLayout layout) throws IOException {
        String name = checkout + ", " + layout.label();
        CollectionClient collection = layout.collection(testbed, cluster);
        Server server = cluster.server(layout.shards());
        List<byte[]> searches = testbed.requests(collection).searches();
        rows.add(new Row(name, cluster, collection, server.closedLoop(FULL_LOAD, searches, 1)));
        if (layout.shards() == 1) {
            loneSearches.put(name, server.closedLoop(1, searches, 1));
            server.printProcesses(checkout);
        }
    }

    void measure() throws IOException {
        CollectionClient first = rows.getFirst().collection();
        LibraryWorkload library = new LibraryWorkload(testbed);
        Workload bare = ServerLauncher.bare(testbed)
                .closedLoop(FULL_LOAD, testbed.requests(first).searches(), 1);
        List<Workload> workloads = new ArrayList<>(List.of(library, bare));
        rows.forEach(row -> workloads.add(row.load()));
        workloads.addAll(loneSearches.values());
        Rounds rounds = testbed.measure(workloads);

        printTotals(rounds, library, bare);
        printRoles(rounds);
        ResultTable lone = new ResultTable(rounds, "A lone search, on one connection");
        loneSearches.forEach(lone::row);
        lone.print();
        Table calls = StageCalls.table();
        for (Row row : rows) {
            StageCalls.addRow(calls, row.name(), row.cluster(), testbed, row.load());
        }
        calls.print();
    }

    private void printTotals(Rounds rounds, LibraryWorkload library, Workload bare) {
        ResultTable results = new ResultTable(
                rounds,
                "One search at " + FULL_LOAD + " connections, over all the processes that it uses",
                "Recall",
                "Exchanges beyond the library",
                "Beyond 1 shard");
        results.row("library, 1 thread", library, format(library.recall(), 4));
        results.row("bare exchange", bare);
        Workload oneShard = rows.getFirst().load();
        for (Row row : rows) {
            results.row(
                    row.name(),
                    row.load(),
                    format(testbed.recall(row.collection()), 4),
                    ResultTable.exchanges(rounds, row.load(), library, bare).withRange(1),
                    row.load().equals(oneShard)
                            ? ""
                            : ResultTable.exchanges(rounds, row.load(), oneShard, bare)
                                    .withRange(1));
        }
        results.print();
    }

    private void printRoles(Rounds rounds) {
        Table table = new Table(
                "CPU time of each role for one search, in us, and that of one shard as a share of the lone shard's",
                "",
                "Gateway",
                "Filter",
                "Refine",
                "Redis",
                "Mean shard");
        for (Row row : rows) {
            List<String> cells = new ArrayList<>(List.of(row.name()));
            for (String role : List.of("gateway", "filter", "refine", "redis")) {
                cells.add(
                        rounds.spread(row.load(), sample -> micros(sample, role).getSum())
                                .median(1));
            }
            cells.add(rounds.ratio(
                            row.load(),
                            rows.getFirst().load(),
                            sample -> micros(sample, "refine").getAverage())
                    .withRange(2));
            table.row(cells.toArray(String[]::new));
        }
        table.print();
    }

    private static DoubleSummaryStatistics micros(Sample sample, String role) {
        return Arrays.stream(sample.cpuMicros(role)).summaryStatistics();
    }
}
