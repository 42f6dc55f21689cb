package io.hakes.bench.cluster;

import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.Cluster;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** How a collection's full vectors are spread: over how many shards, and by which policy. */
record ShardLayout(int shards, String policy) {
    static final ShardLayout ONE_SHARD = new ShardLayout(1, "id");

    /** Returns one shard, which the others are compared with, and then each larger number under both policies. */
    static List<ShardLayout> of(List<Integer> shardCounts) {
        Stream<ShardLayout> sharded = shardCounts.stream()
                .filter(shards -> shards > 1)
                .distinct()
                .sorted()
                .flatMap(shards -> Stream.of(new ShardLayout(shards, "id"), new ShardLayout(shards, "ivf")));
        return Stream.concat(Stream.of(ONE_SHARD), sharded).toList();
    }

    String label() {
        return shards == 1 ? "1 shard" : shards + " by " + policy;
    }

    /** Returns the collection with this layout. All are restored from one backup, so they have the same parameters. */
    CollectionClient collection(Testbed testbed, Cluster cluster) throws IOException {
        CollectionClient collection = cluster.server(shards).collection(policy + "-" + shards);
        if (!collection.exists()) {
            Path backup = TrainedCollection.backup(testbed, cluster.launcher());
            Report.timed("Restored " + label(), () -> {
                collection.restore(backup, policy, shards);
                // Otherwise the workers would do this in the middle of a measurement.
                collection.runJob("checkpoint");
            });
        }
        return collection;
    }
}
