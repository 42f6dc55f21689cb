package io.hakes.bench.tenants;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.data.Recall;
import io.hakes.bench.harness.load.Http;
import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.process.CpuTime;
import io.hakes.bench.harness.process.ProcessStats;
import io.hakes.bench.harness.report.Spread;
import io.hakes.bench.harness.report.Table;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.Corpus;
import io.hakes.bench.harness.server.RestClient;
import io.hakes.bench.harness.server.SearchResults;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TestbedOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

/**
 * {@code ./hakes bench tenants}: a multi-tenant collection, beside the same points with no tenants, and beside some of
 * its tenants in collections of their own. Searches ask for the collections' default recall.
 */
@Command(
        name = "tenants",
        description = "Measures the recall, the cost and the memory of many tenants in one collection.")
public final class TenantsCommand implements Callable<Integer> {

    private static final String WHOLE = "whole";
    private static final int QUERIES = 400;
    private static final int CONNECTIONS = 16;
    private static final int SAMPLED_IN_A_TENTH = 6;

    /** These tenants also get rows of their own, since most of those in the first tenth are far smaller. */
    private static final List<Integer> LARGE = List.of(0, 1, 4, 9, 10, 29, 30, 100);

    /** A tenant's points are written in batches of this size, interleaved with those of the other tenants. */
    private static final int BATCH = 250;

    /** A server builds an index by itself from this size on. */
    private static final int BUILD_THRESHOLD = 10_000;

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Option(names = "--total", paramLabel = "N", description = "Points of all tenants. Default: ${DEFAULT-VALUE}.")
    int total = 1_000_000;

    @Option(names = "--tenants", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
    int tenants = 10_000;

    private record Batch(int tenant, List<Integer> rows) {}

    private interface Filling {
        void fill(Server server);
    }

    @Override
    public Integer call() throws IOException {
        if (tenants < 200 || total < 20L * tenants) {
            throw new IllegalArgumentException("--tenants must be at least 200, and --total 20 times that");
        }
        try (Testbed testbed = new Testbed(options, 0)) {
            TenantPoints population = new TenantPoints(testbed.set(), total, tenants);
            Map<String, List<Integer>> groups = groups(population);
            Path shared = keep(testbed, "shared", server -> loadWhole(server, population, true));
            Path plain = keep(testbed, "plain", server -> loadWhole(server, population, false));
            Path alone = keep(
                    testbed,
                    "alone",
                    server -> groups.values().stream()
                            .flatMap(List::stream)
                            .distinct()
                            .forEach(tenant -> loadAlone(server, population, tenant)));
            if (!options.buildOnly()) {
                ServerLauncher launcher = ServerLauncher.current(testbed);
                Server together = launcher.standalone(testbed.scratchCopy(shared));
                Server without = launcher.standalone(testbed.scratchCopy(plain));
                printMemory(together, without);
                without.stop();
                printSearches(together, launcher.standalone(testbed.scratchCopy(alone)), population, groups);
            }
        }
        return 0;
    }

    private Map<String, List<Integer>> groups(TenantPoints population) {
        Map<String, List<Integer>> groups = new LinkedHashMap<>();
        int tenth = tenants / 10;
        for (int i = 0; i < 10; i++) {
            int first = i * tenth;
            groups.put(
                    "Tenth " + (i + 1) + ": " + population.rows(first + tenth - 1).length + " to "
                            + population.rows(first).length + " points",
                    IntStream.range(0, SAMPLED_IN_A_TENTH)
                            .mapToObj(n -> (first + (2 * n + 1) * tenth / (2 * SAMPLED_IN_A_TENTH)) / 2 * 2 + n % 2)
                            .toList());
        }
        LARGE.forEach(tenant -> groups.put(
                population.rows(tenant).length + " points, "
                        + (tenant % 2 == 0 ? "a random sample" : "on a few topics"),
                List.of(tenant)));
        return groups;
    }

    private Path keep(Testbed testbed, String name, Filling filling) throws IOException {
        return testbed.kept(name + "-" + total + "-" + tenants, directory -> {
            Server server = ServerLauncher.current(testbed).standalone(directory);
            filling.fill(server);
            server.stop();
        });
    }

    /** Only the memory of the collection without tenants is measured, so it is not trained. */
    private static void loadWhole(Server server, TenantPoints population, boolean multiTenant) {
        List<Batch> batches = new ArrayList<>();
        for (int tenant = 0; tenant < population.tenants(); tenant++) {
            batches.addAll(batches(population, tenant));
        }
        Collections.shuffle(batches, new Random(2));
        CollectionClient collection = load(server, WHOLE, population, batches, multiTenant);
        collection.runJob(Map.of("type", "build", "train", multiTenant));
        collection.runJob("checkpoint");
    }

    private static void loadAlone(Server server, TenantPoints population, int tenant) {
        CollectionClient collection =
                load(server, TenantPoints.name(tenant), population, batches(population, tenant), false);
        if (population.rows(tenant).length >= BUILD_THRESHOLD) {
            collection.runJob(Map.of("type", "build", "train", true));
        }
        collection.runJob("checkpoint");
    }

    private static List<Batch> batches(TenantPoints population, int tenant) {
        return Arrays.stream(population.rows(tenant))
                .boxed()
                .gather(Gatherers.windowFixed(BATCH))
                .map(rows -> new Batch(tenant, rows))
                .toList();
    }

    private static CollectionClient load(
            Server server, String name, TenantPoints population, List<Batch> batches, boolean multiTenant) {
        CollectionClient collection = server.collection(name);
        collection.create(
                server.testbed().set(), Map.of("multiTenant", multiTenant, "index", Map.of("autoMaintain", false)));
        for (Batch batch : batches) {
            List<?> points = batch.rows().stream()
                    .map(row -> Map.of("id", row, "vector", RestClient.base64(population.vector(row))))
                    .toList();
            collection.post(
                    "/points",
                    multiTenant
                            ? Map.of("points", points, "tenant", TenantPoints.name(batch.tenant()))
                            : Map.of("points", points));
        }
        return collection;
    }

    /** Every tenant is searched first, since a large one's first search copies its codes. */
    private void printMemory(Server together, Server without) throws IOException {
        float[][] queries = together.testbed().set().queries();
        CollectionClient shared = together.collection(WHOLE);
        IntStream.range(0, tenants)
                .forEach(tenant -> shared.post("/search", search(queries[0], TenantPoints.name(tenant))));
        CollectionClient plain = without.collection(WHOLE);
        Arrays.stream(queries).forEach(query -> plain.post("/search", search(query, null)));
        Table table = new Table("Memory, MB", "", "With tenants", "Without", "Ratio");
        double[] with = memory(together);
        double[] none = memory(without);
        List<String> names = List.of("Live heap", "Live heap and the collection's files");
        for (int i = 0; i < names.size(); i++) {
            table.row(
                    names.get(i),
                    Spread.format(with[i], 0),
                    Spread.format(none[i], 0),
                    Spread.format(with[i] / none[i], 3));
        }
        table.print();
    }

    private static double[] memory(Server server) throws IOException {
        CpuTime.awaitIdle(List.of(server.process()));
        long heap = ProcessStats.liveHeap(server.process(), server.testbed().scratch());
        long mapped = ProcessStats.mappedBytes(server.process(), "page|rows");
        return new double[] {heap / 1e6, (heap + mapped) / 1e6};
    }

    private static void printSearches(
            Server together, Server apart, TenantPoints population, Map<String, List<Integer>> groups)
            throws IOException {
        Testbed testbed = together.testbed();
        float[][] queries = Arrays.copyOf(testbed.set().queries(), QUERIES);
        Map<String, List<Workload>> pairs = new LinkedHashMap<>();
        for (Map.Entry<String, List<Integer>> group : groups.entrySet()) {
            List<byte[]> shared = new ArrayList<>();
            List<byte[]> alone = new ArrayList<>();
            for (int q = 0; q < QUERIES; q++) {
                String tenant = TenantPoints.name(
                        group.getValue().get(q % group.getValue().size()));
                shared.add(
                        Http.post(testbed.key(), CollectionClient.path(WHOLE) + "/search", search(queries[q], tenant)));
                alone.add(
                        Http.post(testbed.key(), CollectionClient.path(tenant) + "/search", search(queries[q], null)));
            }
            pairs.put(
                    group.getKey(),
                    List.of(together.closedLoop(CONNECTIONS, shared, 1), apart.closedLoop(CONNECTIONS, alone, 1)));
        }
        Rounds rounds =
                testbed.measure(pairs.values().stream().flatMap(List::stream).toList());
        Table table = new Table(
                "The server's CPU time for a search", "Tenants", "Recall", "Shared, us", "Alone, us", "Ratio");
        CollectionClient collection = together.collection(WHOLE);
        pairs.forEach((name, pair) -> table.row(
                name,
                Spread.format(
                        requireNonNull(groups.get(name)).stream()
                                .mapToDouble(tenant -> recall(collection, population, tenant, queries))
                                .average()
                                .orElseThrow(),
                        3),
                rounds.spread(pair.getFirst(), Sample::cpuMicros).median(0),
                rounds.spread(pair.getLast(), Sample::cpuMicros).median(0),
                rounds.ratio(pair.getFirst(), pair.getLast(), Sample::cpuMicros).withRange(2)));
        table.print();
    }

    private static double recall(CollectionClient collection, TenantPoints population, int tenant, float[][] queries) {
        List<JsonNode> results = collection.searchInBatches(
                Arrays.stream(queries).map(query -> search(query, TenantPoints.name(tenant))), QUERIES);
        return Recall.mean(SearchResults.rowsOf(results), population.neighbours(tenant, queries), Corpus.K);
    }

    private static Map<String, ?> search(float[] query, @Nullable String tenant) {
        return tenant == null
                ? Map.of("vector", RestClient.base64(query))
                : Map.of("vector", RestClient.base64(query), "tenant", tenant);
    }
}
