package io.hakes.bench.systems;

import io.hakes.bench.harness.load.Http;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** A standalone server with a key and its defaults. Its searches ask for the recall, and it chooses their effort. */
record HakesSystem(Testbed testbed) implements SystemUnderTest, RunningSystem.Commands {
    @Override
    public String name() {
        return "hakes";
    }

    @Override
    public Path build() throws IOException {
        return TrainedCollection.directory(testbed);
    }

    @Override
    public RunningSystem start() throws IOException {
        Server server = TrainedCollection.serve(testbed, ServerLauncher.current(testbed));
        CollectionClient collection = server.collection(TrainedCollection.NAME);
        RunningSystem running = new RunningSystem(
                name(),
                "recall " + testbed.options().recall(),
                testbed.recall(collection),
                server.process(),
                server.node().address().getPort(),
                new Http(),
                this);
        // The write path needs warming too. Writing loaded points again and then compacting leaves the same points.
        new SystemClient(testbed, running).warmUpWithRewrites();
        collection.runJob("checkpoint");
        return running;
    }

    @Override
    public byte[] search(float[] query) {
        return new RequestEncoder(testbed, TrainedCollection.NAME).search(query);
    }

    @Override
    public byte[] insert(int row, float[] vector) {
        return new RequestEncoder(testbed, TrainedCollection.NAME)
                .upserts(IntStream.of(row), _ -> vector, 1)
                .findFirst()
                .orElseThrow();
    }
}
