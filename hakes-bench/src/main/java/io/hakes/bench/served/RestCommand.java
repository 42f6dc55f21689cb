package io.hakes.bench.served;

import io.hakes.bench.cluster.CpuTime;
import io.hakes.bench.cluster.WarmUp;
import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.demo.Rest;
import io.hakes.bench.recall.Report;
import io.hakes.bench.recall.Trial;
import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.embedded.HakesIndex;
import io.hakes.server.cluster.Nodes;
import io.hakes.server.cluster.Nodes.Node;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.LongSupplier;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.FileSystemUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * {@code ./hakes bench rest}: what a server adds to the CPU time of a search. The server is a process of its own, with
 * a key and otherwise its defaults, so its time includes the kernel, the collector and the recall monitor.
 */
@Command(name = "rest", description = "Compares a server's CPU time for a search with that of the embedded index.")
public final class RestCommand implements Callable<Integer> {
    private static final int K = 10;
    private static final int BATCH = 100;
    private static final int ROUNDS = 7;
    /** Over the queries, in each turn: the system counts CPU time in hundredths of a second. */
    private static final int PASSES = 3;

    private static final double SETTLED_JIT = 0.03;

    @Parameters(paramLabel = "SET", description = "A data set.")
    String name = "";

    @Option(names = "--recall", description = "What the searches ask for. Default: ${DEFAULT-VALUE}.")
    double recall = 0.99;

    @Option(names = "--data", paramLabel = "DIR", description = "Keeps both indexes here, for the next run on SET.")
    @Nullable
    Path data;

    private final String key = UUID.randomUUID().toString();

    @Override
    public Integer call() throws IOException, InterruptedException {
        DataSet set = DataSets.load(name);
        Path directory = data == null ? Files.createTempDirectory("hakes-bench-") : data;
        try (Nodes nodes = new Nodes(directory, Map.of("HAKES_API_KEY", key, "JDK_JAVA_OPTIONS", CpuTime.JVM_FLAG));
                HakesIndex index = HakesIndex.open(directory.resolve("embedded"), set.dimension(), set.metric())) {
            Node server = nodes.start("standalone", nodes.portOf("standalone"));
            server.awaitReady();
            try (Served served = new Served(server.address(), key, set)) {
                load(served, set);
                load(index, set);
                Tuning tuning = tuningOf(served, set.queries()[0]);
                Report.line(
                        "%s: recall %.4f served, %.4f embedded",
                        tuning,
                        served.search(set.queries(), options()).recall(set.neighbours(), K),
                        search(index, set, tuning).recall(set.neighbours(), K));
                compare(ways(server, index, set, tuning), server.child().process(), set);
            }
        } finally {
            FileSystemUtils.deleteRecursively(data == null ? directory : null);
        }
        return 0;
    }

    /** The server builds, trains and tunes by itself, and then starts no more jobs. */
    private static void load(Served served, DataSet set) throws InterruptedException {
        if (served.describe().at("/index/autoMaintain").asBoolean()) {
            served.upsert(IntStream.range(0, set.base().length), row -> set.base()[row], _ -> Map.of());
            served.awaitIdle();
            served.endUpkeep();
            served.runJob("checkpoint");
        }
    }

    private static void load(HakesIndex index, DataSet set) throws IOException {
        if (index.activeVersion().isEmpty()) {
            new Trial(set, index).load(0, set.base().length);
            index.build();
            index.train();
            index.checkpoint();
        }
    }

    private Map<String, ?> options() {
        return Map.of("k", K, "recall", recall);
    }

    /** Returns what the server makes of the recall. The embedded index gets the same, so both do the same work. */
    private Tuning tuningOf(Served served, float[] query) {
        JsonNode tuning =
                served.post("/search", Served.request(query, options())).at("/explanation/tuning");
        JsonNode stop = tuning.get("earlyTermination");
        return Tuning.of(tuning.get("nprobe").asInt(), tuning.get("candidates").asInt())
                .withEarlyTermination(
                        stop == null ? null : JsonMapper.shared().treeToValue(stop, EarlyTermination.class));
    }

    private static Served.Run search(HakesIndex index, DataSet set, Tuning tuning) {
        return new Served.Run(new Trial(set, index).answers(query -> index.search(query, K, tuning)), 0);
    }

    /** Each way makes {@link #PASSES} over the queries, and returns the CPU time that they took. */
    private Map<String, LongSupplier> ways(Node server, HakesIndex index, DataSet set, Tuning tuning) {
        List<float[]> queries = Collections.nCopies(PASSES, set.queries()).stream()
                .flatMap(Arrays::stream)
                .toList();
        List<Map<String, ?>> searches = queries.stream()
                .<Map<String, ?>>map(query -> {
                    Map<String, Object> search = new HashMap<>(options());
                    search.put("vector", Rest.base64(query));
                    return search;
                })
                .toList();
        List<byte[]> singles = requests(server.address(), "/search", searches.stream());
        List<byte[]> batches = requests(
                server.address(),
                "/search/batch",
                searches.stream().gather(Gatherers.windowFixed(BATCH)).map(batch -> Map.of("searches", batch)));
        Map<String, LongSupplier> ways = new LinkedHashMap<>();
        ways.put("embedded, one thread", () -> {
            long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            queries.forEach(query -> index.search(query, K, tuning));
            return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before;
        });
        ways.put("search, 1 connection", () -> send(server, singles, 1));
        ways.put("search, 8 connections", () -> send(server, singles, 8));
        ways.put("batch of " + BATCH + ", 1 connection", () -> send(server, batches, 1));
        ways.put("batch of " + BATCH + ", 8 connections", () -> send(server, batches, 8));
        return ways;
    }

    private List<byte[]> requests(URI server, String route, Stream<?> bodies) {
        return bodies.map(body -> Caller.post(server, key, Served.PATH + route, body))
                .toList();
    }

    private static long send(Node server, List<byte[]> requests, int connections) {
        long before = CpuTime.nanos(server.child().process());
        try (ExecutorService threads = Executors.newFixedThreadPool(connections)) {
            requests.stream()
                    .gather(Gatherers.windowFixed(Math.ceilDiv(requests.size(), connections)))
                    .map(share -> CompletableFuture.runAsync(() -> Caller.send(server.address(), share), threads))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        return CpuTime.nanos(server.child().process()) - before;
    }

    /** Returns each way's microseconds for one search. */
    private static double[] round(Map<String, LongSupplier> ways, DataSet set) {
        return ways.values().stream()
                .mapToDouble(way -> way.getAsLong() / 1e3 / (PASSES * set.queries().length))
                .toArray();
    }

    /** The ways take turns, and each ratio is to the embedded index in the same round. */
    private static void compare(Map<String, LongSupplier> ways, Process server, DataSet set) {
        WarmUp.run(List.of(server), SETTLED_JIT, () -> round(ways, set));
        List<double[]> rounds = new ArrayList<>();
        while (rounds.size() < ROUNDS) {
            rounds.add(round(ways, set));
        }
        Report.line("%nCPU time for a search, median of %d rounds%n%36s  ratio  range", ROUNDS, "micros");
        List<String> names = List.copyOf(ways.keySet());
        IntStream.range(0, names.size()).forEach(way -> {
            double[] micros =
                    rounds.stream().mapToDouble(round -> round[way]).sorted().toArray();
            double[] ratios = rounds.stream()
                    .mapToDouble(round -> round[way] / round[0])
                    .sorted()
                    .toArray();
            Report.line(
                    "%-29s %6.0f %6.2f  %.2f to %.2f",
                    names.get(way), micros[ROUNDS / 2], ratios[ROUNDS / 2], ratios[0], ratios[ROUNDS - 1]);
        });
    }
}
