package io.hakes.bench.cluster;

import io.hakes.bench.harness.server.BaselineOption;
import io.hakes.bench.harness.server.Cluster;
import io.hakes.bench.harness.server.LibraryWorkload;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TestbedOptions;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code ./hakes bench cluster}: measures the cost of a search as shards are added. One cluster holds a copy of the
 * same index in every {@link ShardLayout}, so that they can be measured alternately.
 */
@Command(name = "cluster", description = "Measures a search in a cluster of real processes, as shards are added.")
public final class ClusterBenchCommand implements Callable<Integer> {
    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Mixin
    BaselineOption baseline = new BaselineOption();

    @Option(names = "--shards", split = ",", paramLabel = "N", description = "Numbers of shards. Default: 1,4,8.")
    List<Integer> shards = List.of(1, 4, 8);

    @Option(names = "--traffic", description = "Times nothing, and counts the bytes between the nodes instead.")
    boolean traffic;

    @Override
    public Integer call() throws IOException {
        if (shards.stream().anyMatch(count -> count < 1)) {
            throw new IllegalArgumentException("--shards must be at least 1");
        }
        try (Testbed testbed = new Testbed(options, 0)) {
            TrainedCollection.backup(testbed, ServerLauncher.current(testbed));
            if (traffic) {
                new TrafficCount(testbed).measure(ShardLayout.of(shards));
            } else {
                measureCost(testbed);
            }
        }
        return 0;
    }

    private void measureCost(Testbed testbed) throws IOException {
        LibraryWorkload.directory(testbed);
        ShardingCost cost = new ShardingCost(testbed);
        List<ServerLauncher> launchers = baseline.launchers(testbed);
        for (ServerLauncher launcher : launchers) {
            List<ShardLayout> shapes =
                    launcher.equals(launchers.getFirst()) ? ShardLayout.of(shards) : List.of(ShardLayout.ONE_SHARD);
            // Searches change nothing, so the cluster runs on the kept data itself.
            Path directory = testbed.path("cluster-" + launcher.name());
            Cluster cluster =
                    new Cluster(testbed, launcher, directory, shapes.getLast().shards(), Cluster.Wiring.DIRECT);
            for (ShardLayout layout : shapes) {
                cost.add(launcher.name(), cluster, layout);
            }
        }
        if (!options.buildOnly()) {
            cost.measure();
        }
    }
}
