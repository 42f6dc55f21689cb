package io.hakes.bench.stress;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RestClient;
import io.hakes.bench.stress.LoadResult.Outcome;
import io.hakes.bench.stress.LoadResult.Response;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code ./hakes bench overload}: runs an {@link OverloadTrial} for each kind of {@link ExpensiveRequests}. */
@Command(
        name = "overload",
        description = "Offers five times what a server can serve, and fails unless it sheds with 429 and recovers.")
public final class OverloadCommand implements Callable<Integer> {
    private static final int POINTS = 20_000;

    @Option(names = "--cluster", description = "Floods a cluster with Redis, and not a standalone server.")
    boolean cluster;

    private final Checks checks = new Checks();

    @Override
    public Integer call() throws IOException {
        DataSet set = DataSets.load("wordnet-384");
        Path directory = Files.createTempDirectory("hakes-overload-");
        Report.machine();
        Report.line("%,d points of %s, in a %s", POINTS, set.name(), cluster ? "cluster" : "standalone server");
        try (MonitoredServers servers = new MonitoredServers(directory)) {
            URI address = cluster ? servers.cluster() : servers.standalone();
            try (RestClient rest = new RestClient(address, null)) {
                // A job would change the capacity between its two measurements.
                CollectionClient collection = new CollectionClient(rest, CollectionClient.DEFAULT_NAME)
                        .create(set, CollectionClient.NO_MAINTENANCE);
                collection.upsert(IntStream.range(0, POINTS), row -> set.base()[row], _ -> Map.of());
                collection.runJob("build");
                collection.runJob("checkpoint");
                floodAll(collection, new ExpensiveRequests(address, set));
            }
            servers.checkHealth(checks);
        }
        return checks.conclude(directory);
    }

    private void floodAll(CollectionClient collection, ExpensiveRequests requests) throws IOException {
        int partitions = collection.describe().at("/index/partitions").asInt();
        try (RequestSender searchers = new RequestSender(requests.server(), requests.searches(partitions));
                RequestSender batchers = new RequestSender(requests.server(), requests.exactBatches());
                RequestSender writers = new RequestSender(requests.server(), requests.writes())) {
            flood("Searches with " + ExpensiveRequests.CANDIDATES + " candidates", searchers);
            flood("Batches of " + ExpensiveRequests.EXACT_SEARCHES + " exact searches", batchers);
            flood("Upserts of " + ExpensiveRequests.UPSERTED + " points", writers);
            checkWrites(collection, writers);
        }
    }

    private void flood(String name, RequestSender clients) {
        Report.line("%n%s", name);
        OverloadTrial flood = OverloadTrial.of(clients);
        flood.print();
        flood.judge(name, checks);
        List<Response> failed = clients.all(Outcome.FAILED);
        Report.line(
                "  Timeouts, broken connections, and answers other than 200 or 429 with Retry-After: %,d",
                failed.size());
        failed.stream().findFirst().ifPresent(first -> checks.fail(name + ": one failed with " + first.detail()));
    }

    private void checkWrites(CollectionClient collection, RequestSender writers) {
        List<Response> acknowledged = writers.all(Outcome.SERVED);
        List<Response> shed = writers.all(Outcome.SHED);
        int kept = countStored(collection, acknowledged);
        int applied = countStored(collection, shed);
        Report.line(
                "  Stored: %,d of %,d acknowledged writes, and %,d of %,d that got a 429",
                kept, acknowledged.size(), applied, shed.size());
        checks.require(kept == acknowledged.size(), "an acknowledged write is lost");
        checks.require(applied == 0, "a write that got a 429 was applied");
    }

    private static int countStored(CollectionClient collection, List<Response> writes) {
        return writes.stream()
                .map(write -> ExpensiveRequests.marker(write.number()))
                .gather(Gatherers.windowFixed(5000))
                .mapToInt(ids -> collection
                        .post("/points/get", Map.of("ids", ids, "include", List.of()))
                        .get("points")
                        .size())
                .sum();
    }
}
