package io.hakes.bench.writes;

import io.hakes.bench.harness.load.Latencies;
import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.process.CpuTime;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Loads a fixed number of new points in each run, however long that takes. They go into a new collection, or else into
 * the trained one, which therefore grows. The clock stops when they can be read. CPU time is counted until the
 * processes are idle again, so that it includes the checkpoints that the load set off.
 */
final class BulkLoad implements Workload {
    private static final Duration LIMIT = Duration.ofMinutes(30);

    private final Server server;
    private final boolean indexed;
    private final int points;
    private final CollectionClient collection;
    private final LoadGenerator generator;

    BulkLoad(Server server, boolean indexed, int points) throws IOException {
        this.server = server;
        this.indexed = indexed;
        this.points = points;
        collection = server.collection(indexed ? TrainedCollection.NAME : "unindexed");
        generator = server.generator(1);
    }

    @Override
    public Sample run(Duration unused) throws IOException {
        if (!indexed) {
            collection.create(server.testbed().set(), CollectionClient.NO_MAINTENANCE);
        }
        int first = collection.awaitReadable();
        List<byte[]> batches = server.testbed()
                .requests(collection)
                .upserts(
                        IntStream.range(first, first + points),
                        server.testbed().corpus()::vector,
                        RequestEncoder.LOAD_BATCH)
                .toList();
        generator.connect();
        Sample sample = Sample.measureUntilIdle(server.processes(), RequestEncoder.LOAD_BATCH, () -> {
            Latencies latencies = generator.closedLoop(batches.iterator(), LIMIT);
            int added = collection.awaitReadable() - first;
            if (added != points) {
                throw new IOException("a load of " + points + " points added " + added);
            }
            return latencies;
        });
        if (!indexed) {
            collection.drop();
            CpuTime.awaitIdle(server.processes().values());
        }
        return sample;
    }
}
