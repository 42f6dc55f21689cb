package io.hakes.bench.writes;

import io.hakes.bench.harness.Arguments;
import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.server.BaselineOption;
import io.hakes.bench.harness.server.Cluster;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.ResultTable;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TestbedOptions;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code ./hakes bench writes}: measures bulk loads and single upserts. Every server runs on a scratch copy, and syncs
 * a write before it responds.
 */
@Command(name = "writes", description = "Measures bulk loads and single upserts, standalone and in a cluster.")
public final class WritesCommand implements Callable<Integer> {
    private static final List<String> PARTS = List.of("standalone", "cluster", "single");

    /** A fixed number, so that the collections of both checkouts have the same size in every round. */
    private static final int BULK_WARM_UP_ROUNDS = 2;

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Mixin
    BaselineOption baseline = new BaselineOption();

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "PART",
            description = "Some of standalone and cluster, which are the bulk loads, and single.")
    List<String> parts = PARTS;

    @Option(
            names = "--bulk-points",
            paramLabel = "N",
            description = "Points in one bulk load. Default: ${DEFAULT-VALUE}.")
    int bulkPoints = 25_000;

    @Override
    public Integer call() throws IOException {
        Arguments.requireKnown(parts, PARTS);
        if (bulkPoints < RequestEncoder.LOAD_BATCH || bulkPoints % RequestEncoder.LOAD_BATCH != 0) {
            throw new IllegalArgumentException("--bulk-points must be a multiple of " + RequestEncoder.LOAD_BATCH);
        }
        try (Testbed testbed = new Testbed(options, 0)) {
            List<ServerLauncher> launchers = baseline.launchers(testbed);
            TrainedCollection.directory(testbed);
            if (options.buildOnly()) {
                for (ServerLauncher launcher : launchers) {
                    clusterDirectory(testbed, launcher);
                }
            } else {
                measure(testbed, launchers);
            }
        }
        return 0;
    }

    private void measure(Testbed testbed, List<ServerLauncher> launchers) throws IOException {
        if (parts.contains("standalone")) {
            Map<String, Server> servers = new LinkedHashMap<>();
            for (ServerLauncher launcher : launchers) {
                servers.put(launcher.name(), TrainedCollection.serve(testbed, launcher));
            }
            measureBulk("a standalone server", servers);
            servers.values().forEach(Server::stop);
        }
        if (parts.contains("cluster") || parts.contains("single")) {
            Map<String, Server> clusters = new LinkedHashMap<>();
            for (ServerLauncher launcher : launchers) {
                Path copy = testbed.scratchCopy(clusterDirectory(testbed, launcher));
                clusters.put(launcher.name(), new Cluster(testbed, launcher, copy, 1, Cluster.Wiring.DIRECT).server(1));
            }
            if (parts.contains("cluster")) {
                measureBulk("a cluster of one shard", clusters);
            }
            if (parts.contains("single")) {
                measureSingles(testbed, clusters);
            }
        }
    }

    private static Path clusterDirectory(Testbed testbed, ServerLauncher launcher) throws IOException {
        Path backup = TrainedCollection.backup(testbed, launcher);
        return testbed.kept("one-shard-" + launcher.name(), directory -> {
            Cluster cluster = new Cluster(testbed, launcher, directory, 1, Cluster.Wiring.DIRECT);
            CollectionClient collection = cluster.server(1).collection(TrainedCollection.NAME);
            collection.restore(backup, "id", 1);
            collection.runJob("checkpoint");
            cluster.stop();
        });
    }

    private void measureBulk(String target, Map<String, Server> servers) throws IOException {
        for (boolean indexed : new boolean[] {false, true}) {
            Map<String, Workload> loads = new LinkedHashMap<>();
            for (var server : servers.entrySet()) {
                loads.put(server.getKey(), new BulkLoad(server.getValue(), indexed, bulkPoints));
            }
            Rounds.run(loads.values(), BULK_WARM_UP_ROUNDS, options.runLength());
            String title =
                    "One point of a bulk load into " + target + (indexed ? ", with an index" : ", with no index");
            print(
                    title + ". The latency is that of a batch.",
                    loads,
                    Rounds.run(loads.values(), options.rounds(), options.runLength()));
        }
    }

    private static void measureSingles(Testbed testbed, Map<String, Server> clusters) throws IOException {
        Map<String, Workload> upserts = new LinkedHashMap<>();
        for (var cluster : clusters.entrySet()) {
            upserts.put(cluster.getKey(), new SingleUpserts(cluster.getValue()));
        }
        String title = "A single upsert from one of " + SingleUpserts.CLIENTS + " clients, in a cluster with an index";
        print(title, upserts, testbed.measure(upserts.values()));
    }

    /** The last workload is the baseline's, if there is one. */
    private static void print(String title, Map<String, Workload> workloads, Rounds rounds) {
        Workload last = new ArrayList<>(workloads.values()).getLast();
        ResultTable results = workloads.size() == 1
                ? new ResultTable(rounds, title)
                : new ResultTable(rounds, title, "Rate over the baseline's", "CPU over the baseline's");
        workloads.forEach((name, workload) -> results.row(
                name,
                workload,
                workload.equals(last)
                        ? ""
                        : rounds.ratio(workload, last, Sample::perSecond).withRange(2),
                workload.equals(last)
                        ? ""
                        : rounds.ratio(workload, last, Sample::cpuMicros).withRange(2)));
        results.print();
    }
}
