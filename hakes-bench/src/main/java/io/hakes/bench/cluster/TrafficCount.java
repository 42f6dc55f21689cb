package io.hakes.bench.cluster;

import static io.hakes.bench.harness.report.Spread.format;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.Cluster;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RequestEncoder;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Counts the bytes between the nodes of a scratch cluster, with a {@link RecordingProxy} on every connection. */
final class TrafficCount {
    private static final Duration LIMIT = Duration.ofMinutes(5);

    private final Testbed testbed;
    private final Map<String, RecordingProxy> proxies = new HashMap<>();

    TrafficCount(Testbed testbed) {
        this.testbed = testbed;
    }

    void measure(List<ShardLayout> shapes) throws IOException {
        int shards = shapes.getLast().shards();
        Cluster cluster =
                new Cluster(testbed, ServerLauncher.current(testbed), testbed.scratch(), shards, (link, port) -> {
                    RecordingProxy proxy = testbed.own(new RecordingProxy(port));
                    proxies.put(link, proxy);
                    return proxy.port();
                });
        LoadGenerator generator = cluster.server(shards).generator(Server.FULL_LOAD);
        Table table = new Table("Bytes for one search", "", "To filter", "Back", "To refine", "Back");
        for (ShardLayout layout : shapes) {
            CollectionClient collection = layout.collection(testbed, cluster);
            List<String> refines = IntStream.range(0, layout.shards())
                    .mapToObj(i -> "refine-" + i)
                    .toList();
            long[] before = bytes(refines);
            int searches = generator
                    .closedLoop(testbed.requests(collection).searches().iterator(), LIMIT)
                    .count();
            long[] after = bytes(refines);
            List<String> cells = new ArrayList<>(List.of(layout.label()));
            for (int i = 0; i < after.length; i++) {
                cells.add(format((double) (after[i] - before[i]) / searches, 0));
            }
            table.row(cells.toArray(String[]::new));
            traceWrite(cluster.server(layout.shards()), collection, layout, refines);
            collection.drop();
        }
        table.print();
    }

    /** Returns the counters in the order of the table's columns. */
    private long[] bytes(List<String> refines) {
        return Stream.of(List.of("filter"), refines)
                .flatMap(stage ->
                        Stream.of(bytes(stage, proxy -> proxy.toServer), bytes(stage, proxy -> proxy.toClient)))
                .mapToLong(Long::longValue)
                .toArray();
    }

    private long bytes(List<String> links, Function<RecordingProxy, RecordingProxy.Direction> direction) {
        return links.stream()
                .map(this::tap)
                .map(direction)
                .mapToLong(RecordingProxy.Direction::bytes)
                .sum();
    }

    /** Writes one batch again, and looks for its vectors in all that Redis sends to each worker. */
    private void traceWrite(Server server, CollectionClient collection, ShardLayout layout, List<String> refines)
            throws IOException {
        List<String> workers =
                Stream.concat(Stream.of("filter"), refines.stream()).toList();
        workers.forEach(worker -> tap(worker + "/redis").toClient.record());
        float[][] vectors = Arrays.copyOf(testbed.set().base(), RequestEncoder.LOAD_BATCH);
        server.load(collection, vectors.length);
        collection.awaitReadable();
        VectorFinder finder = new VectorFinder(vectors);
        int[] shardsReached = new int[vectors.length];
        Report.line("  Writing %,d points to %s", vectors.length, layout.label());
        for (String worker : workers) {
            List<byte[]> log = tap(worker + "/redis").toClient.recorded();
            BitSet seen = finder.in(log);
            long bytes = log.stream().mapToLong(stream -> stream.length).sum();
            Report.line("    %s gets %,d bytes from Redis, with %,d whole vectors", worker, bytes, seen.cardinality());
            if (refines.contains(worker)) {
                seen.stream().forEach(vector -> shardsReached[vector]++);
            }
        }
        Report.line(
                "    %,d vectors reach exactly one shard",
                Arrays.stream(shardsReached).filter(count -> count == 1).count());
    }

    private RecordingProxy tap(String link) {
        return requireNonNull(proxies.get(link));
    }
}
