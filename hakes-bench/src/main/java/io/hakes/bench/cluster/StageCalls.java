package io.hakes.bench.cluster;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.Cluster;
import io.hakes.bench.harness.server.Metrics;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.server.cluster.NodeLauncher.Node;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The messages that some workers have received from gateways, and the calls in them, by the workers' own metrics. */
record StageCalls(double messages, double calls) {
    private static final String METRIC = "hakes_stage_message_calls";

    static Table table() {
        return new Table(
                "Calls to workers under full load", "", "Shards touched", "Calls in a message to filter", "To refine");
    }

    /** Runs one more run of the load. A checkout whose workers lack the metric gets no row. */
    static void addRow(Table table, String name, Cluster cluster, Testbed testbed, Workload load) throws IOException {
        StageCalls filterBefore = read(List.of(cluster.filter()), testbed.key());
        StageCalls refineBefore = read(cluster.refines(), testbed.key());
        if (refineBefore.messages == 0) {
            return;
        }
        long searches = load.run(testbed.options().runLength()).operations();
        StageCalls filter = read(List.of(cluster.filter()), testbed.key()).minus(filterBefore);
        StageCalls refine = read(cluster.refines(), testbed.key()).minus(refineBefore);
        table.row(
                name,
                format(refine.calls / searches, 2),
                format(filter.calls / filter.messages, 1),
                format(refine.calls / refine.messages, 1));
    }

    /** Sums the summary over all its labels. */
    static StageCalls of(Metrics metrics) {
        return new StageCalls(
                metrics.values(METRIC + "_count").sum(),
                metrics.values(METRIC + "_sum").sum());
    }

    private StageCalls minus(StageCalls earlier) {
        return new StageCalls(messages - earlier.messages, calls - earlier.calls);
    }

    private static StageCalls read(List<Node> workers, String key) throws IOException {
        List<String> series = new ArrayList<>();
        for (Node worker : workers) {
            series.addAll(Metrics.scrape(worker.address(), key).series());
        }
        return of(new Metrics(series));
    }
}
