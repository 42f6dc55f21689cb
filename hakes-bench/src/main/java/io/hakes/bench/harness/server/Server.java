package io.hakes.bench.harness.server;

import io.hakes.bench.harness.load.Http;
import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.process.Programs;
import io.hakes.bench.harness.report.Report;
import io.hakes.server.cluster.NodeLauncher.Node;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * An HTTP server under measurement: a standalone server, a cluster or the bare server.
 *
 * @param testbed the run that it belongs to
 * @param node the process that takes the requests
 * @param processes all those whose CPU time is charged to the requests, by name
 */
public record Server(Testbed testbed, Node node, Map<String, ProcessHandle> processes) {
    /** The number of connections that stands for full load. */
    public static final int FULL_LOAD = 64;

    private static final Duration LOAD_TIMEOUT = Duration.ofHours(2);

    public CollectionClient collection(String name) {
        return new CollectionClient(testbed.own(new RestClient(node.address(), testbed.key())), name);
    }

    /** Upserts the first points of the data set into a collection, one batch at a time. */
    public void load(CollectionClient collection, int points) throws IOException {
        float[][] base = testbed.set().base();
        try (LoadGenerator generator = new LoadGenerator(node.address().getPort(), new Http(), 1)) {
            var batches = testbed.requests(collection)
                    .upserts(IntStream.range(0, points), row -> base[row], RequestEncoder.LOAD_BATCH);
            generator.closedLoop(batches.iterator(), LOAD_TIMEOUT);
        }
    }

    public LoadGenerator generator(int connections) throws IOException {
        return testbed.generator(node.address().getPort(), new Http(), connections);
    }

    public Workload closedLoop(int connections, List<byte[]> requests, int operationsPerRequest) throws IOException {
        return Workload.closedLoop(generator(connections), processes, requests, operationsPerRequest);
    }

    /** Prints the ids of the processes, for whoever wants to attach a profiler. */
    public void printProcesses(String name) {
        Report.line(
                "Processes of %s: %s",
                name,
                processes.entrySet().stream()
                        .map(process ->
                                process.getKey() + " " + process.getValue().pid())
                        .collect(Collectors.joining(", ")));
    }

    /** Returns the process that takes the requests. */
    public ProcessHandle process() {
        return node.child().process().toHandle();
    }

    /** Ends the process that takes the requests as {@code kill -9} does. */
    public void kill() {
        Programs.kill(node.child().process());
    }

    /** Stops the process that takes the requests, before the end of the run. */
    public void stop() {
        node.child().close();
    }
}
