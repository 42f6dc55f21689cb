package io.hakes.bench.stress;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.Rest;
import io.hakes.bench.stress.Tally.Answer;
import io.hakes.bench.stress.Tally.Outcome;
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

/** Floods a real server with each kind of {@link DearRequests} in turn. */
@Command(
        name = "overload",
        description = "Offers five times what a server can serve, and fails unless it sheds with 429 and recovers.")
public final class OverloadCommand implements Callable<Integer> {
    private static final int POINTS = 20_000;

    @Option(names = "--cluster", description = "Floods a cluster with Redis, and not a standalone server.")
    boolean cluster;

    private final Verdict verdict = new Verdict();

    @Override
    public Integer call() throws IOException {
        DataSet set = DataSets.load("wordnet-384");
        Path directory = Files.createTempDirectory("hakes-overload-");
        Report.machine();
        Report.line("%,d points of %s, in a %s", POINTS, set.name(), cluster ? "cluster" : "standalone server");
        try (Servers servers = new Servers(directory)) {
            URI address = cluster ? servers.cluster() : servers.standalone();
            try (Rest rest = new Rest(address, null)) {
 // A job would change the capacity between its two measurements.
 CollectionClient collection = new CollectionClient(rest, CollectionClient.DEFAULT_NAME).create(set, CollectionClient.NO_MAINTENANCE);
                collection.upsert(IntStream.range(0, POINTS), row -> set.base()[row], _ -> Map.of());
                collection.runJob("build");
                collection.runJob("checkpoint");
                floodAll(collection, new DearRequests(address, set));
            }
            servers.checkHealth(verdict);
        }
        return verdict.conclude(directory);
    }

    private void floodAll(CollectionClient collection, DearRequests dear) throws IOException {
        int partitions = collection.describe().at("/index/partitions").asInt();
        try (Clients searchers = new Clients(dear.server(), dear.searches(partitions));
                Clients batchers = new Clients(dear.server(), dear.exactBatches());
                Clients writers = new Clients(dear.server(), dear.writes())) {
            flood("Searches with " + DearRequests.CANDIDATES + " candidates", searchers);
            flood("Batches of " + DearRequests.EXACT_SEARCHES + " exact searches", batchers);
            flood("Upserts of " + DearRequests.UPSERTED + " points", writers);
            checkWrites(collection, writers);
        }
    }

    private void flood(String name, Clients clients) {
        Report.line("%n%s", name);
        Flood flood = Flood.of(clients);
        flood.print();
        flood.judge(name, verdict);
        List<Answer> failed = clients.all(Outcome.FAILED);
        Report.line(
                "  Timeouts, broken connections, and answers other than 200 or 429 with Retry-After: %,d",
                failed.size());
        failed.stream().findFirst().ifPresent(first -> verdict.fail(name + ": one failed with " + first.detail()));
    }

    private void checkWrites(CollectionClient collection, Clients writers) {
        List<Answer> acknowledged = writers.all(Outcome.SERVED);
        List<Answer> shed = writers.all(Outcome.SHED);
        int kept = countStored(collection, acknowledged);
        int applied = countStored(collection, shed);
        Report.line(
                "  Stored: %,d of %,d acknowledged writes, and %,d of %,d that got a 429",
                kept, acknowledged.size(), applied, shed.size());
        verdict.require(kept == acknowledged.size(), "an acknowledged write is lost");
        verdict.require(applied == 0, "a write that got a 429 was applied");
    }

    private static int countStored(CollectionClient collection, List<Answer> writes) {
        return writes.stream()
                .map(write -> DearRequests.marker(write.number()))
                .gather(Gatherers.windowFixed(5000))
                .mapToInt(ids -> collection.post("/points/get", Map.of("ids", ids, "include", List.of()))
                        .get("points")
                        .size())
                .sum();
    }
}
