package io.hakes.bench.storage;

import io.hakes.bench.harness.load.Http;
import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Upserts points whose requests are made while earlier ones are being served, so the client holds only a few. */
record StreamedLoad(Server server, CollectionClient collection) {
    private static final Duration LIMIT = Duration.ofHours(2);
    private static final int BATCHES_IN_FLIGHT = 2;

    /** The clock stops when the points can be read. CPU time is counted until the server is idle again. */
    Sample upsert(IntStream rows, IntFunction<float[]> vector) throws IOException {
        var batches = server.testbed().requests(collection).upserts(rows, vector, RequestEncoder.LOAD_BATCH);
        int port = server.node().address().getPort();
        try (LoadGenerator generator = new LoadGenerator(port, new Http(), BATCHES_IN_FLIGHT)) {
            return Sample.measureUntilIdle(server.processes(), RequestEncoder.LOAD_BATCH, () -> {
                var latencies = generator.closedLoop(batches.iterator(), LIMIT);
                collection.awaitReadable();
                return latencies;
            });
        }
    }

    /** Fails unless the collection has exactly this many points. */
    void requireCount(int points) throws IOException {
        int count = collection.awaitReadable();
        if (count != points) {
            throw new IOException("the collection has " + count + " points, not " + points);
        }
    }
}
