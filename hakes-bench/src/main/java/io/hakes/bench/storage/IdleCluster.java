package io.hakes.bench.storage;

import static io.hakes.bench.harness.report.Spread.format;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.hakes.bench.harness.load.Connection;
import io.hakes.bench.harness.load.Resp;
import io.hakes.bench.harness.process.ProcessStats;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.Cluster;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Measures an idle cluster's Redis traffic with many small collections, and with only one. */
final class IdleCluster {
    private static final int SHARDS = 2;

    private IdleCluster() {}

    static void run(Testbed testbed, ServerLauncher launcher, StorageOptions options) throws IOException {
        int count = options.clusterCollections;
        Report.line("%nUp to %,d collections of %d points in a cluster", count, SmallCollections.POINTS);
        Cluster cluster = new Cluster(testbed, launcher, testbed.scratch(), SHARDS, Cluster.Wiring.DIRECT);
        Server server = cluster.server(SHARDS);
        server.printProcesses("the cluster");
        SmallCollections collections = new SmallCollections(server);
        collections.create(0, 1);
        collections.verify(1);
        double[] one = watch(cluster, server, options.idle());
        collections.create(1, count);
        collections.verify(count);
        double[] many = watch(cluster, server, options.idle());

        Table table = new Table(
                "An idle cluster of a gateway, a filter worker and " + SHARDS + " shards",
                "Collections",
                "Redis commands a second",
                "Redis bytes a second",
                "Redis connections");
        row(table, "1", one, 1);
        row(table, format(count, 0), many, 1);
        row(
                table,
                "Ratio",
                IntStream.range(0, one.length)
                        .mapToDouble(i -> many[i] / one[i])
                        .toArray(),
                2);
        table.print();
        cluster.stop();
    }

    /** Returns the figures of one row of the table. Those of Redis leave out what the reading itself adds. */
    private static double[] watch(Cluster cluster, Server server, Duration period) throws IOException {
        IdleCpu.settle(server);
        try (Connection redis = new Connection(cluster.redisPort(), new Resp())) {
            byte[] info = Resp.command(List.of("INFO"));
            String before = US_ASCII.decode(redis.call(info)).toString();
            long start = System.nanoTime();
            IdleCpu.sleep(period);
            String after = US_ASCII.decode(redis.call(info)).toString();
            double seconds = (System.nanoTime() - start) / 1e9;
            long commands = field(after, "total_commands_processed") - field(before, "total_commands_processed") - 1;
            long bytes = bytes(after) - bytes(before) - info.length - before.length();
            long connections = field(after, "connected_clients") - 1;

            Report.line(
                    "Idle: %,.1f commands and %,.0f bytes a second, on %d connections",
                    commands / seconds, bytes / seconds, connections);
            return new double[] {commands / seconds, bytes / seconds, connections};
        }
    }

    private static long bytes(String info) throws IOException {
        return field(info, "total_net_input_bytes") + field(info, "total_net_output_bytes");
    }

    private static long field(String info, String name) throws IOException {
        return ProcessStats.number(info, "(?m)^" + name + ":(\\d+)", "Redis's INFO");
    }

    private static void row(Table table, String name, double[] figures, int decimals) {
        table.row(name, DoubleStream.of(figures).mapToObj(figure -> format(figure, decimals)));
    }
}
