package io.hakes.bench.writes;

import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Clients that each upsert one new point into the trained collection as soon as their last is acknowledged. */
final class SingleUpserts implements Workload {
    static final int CLIENTS = 32;

    /** The requests that are made before a run. A run that uses them all ends early. */
    private static final int PREPARED = 30_000;

    private final Server server;
    private final CollectionClient collection;
    private final LoadGenerator generator;
    private List<byte[]> unsent = List.of();
    private int nextRow;

    SingleUpserts(Server server) throws IOException {
        this.server = server;
        collection = server.collection(TrainedCollection.NAME);
        generator = server.generator(CLIENTS);
        nextRow = collection.awaitReadable();
    }

    @Override
    public Sample run(Duration duration) throws IOException {
        IntStream rows = IntStream.range(nextRow, nextRow + PREPARED - unsent.size());
        nextRow += PREPARED - unsent.size();
        List<byte[]> requests = Stream.concat(
                        unsent.stream(),
                        server.testbed()
                                .requests(collection)
                                .upserts(rows, server.testbed().corpus()::vector, 1))
                .toList();
        generator.connect();
        Sample sample = Sample.measureUntilIdle(
                server.processes(), 1, () -> generator.closedLoop(requests.iterator(), duration));
        unsent = requests.subList(sample.latencies().count(), PREPARED);
        return sample;
    }
}
