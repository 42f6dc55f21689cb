package io.hakes.bench.cluster;

import io.hakes.bench.harness.server.BaselineOption;
import io.hakes.bench.harness.server.Cluster;
import io.hakes.bench.harness.server.Launcher;
import io.hakes.bench.harness.server.Library;
import io.hakes.bench.harness.server.ServingOptions;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code ./hakes bench cluster}. One cluster holds the same index in every shape, so that the shapes can take turns.
 */
@Command(name = "cluster", description = "Measures a search in a cluster of real processes, as shards are added.")
public final class ClusterBenchCommand implements Callable<Integer> {
    @Mixin
    ServingOptions options = new ServingOptions();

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
            TrainedCollection.backup(testbed, Launcher.current(testbed));
            if (traffic) {
                new Traffic(testbed).measure(Shape.of(shards));
            } else {
                measureCost(testbed);
            }
        }
        return 0;
    }

    private void measureCost(Testbed testbed) throws IOException {
        Library.directory(testbed);
        ShardingCost cost = new ShardingCost(testbed);
        List<Launcher> launchers = baseline.launchers(testbed);
        for (Launcher launcher : launchers) {
            List<Shape> shapes = launcher.equals(launchers.getFirst()) ? Shape.of(shards) : List.of(Shape.ONE_SHARD);
            // Searches change nothing, so the cluster runs on the kept data itself.
            Path directory = testbed.path("cluster-" + launcher.name());
            Cluster cluster =
                    new Cluster(testbed, launcher, directory, shapes.getLast().shards(), Cluster.Wiring.DIRECT);
            for (Shape shape : shapes) {
                cost.add(launcher.name(), cluster, shape);
            }
        }
        if (!options.buildOnly()) {
            cost.measure();
        }
    }
}
