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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code ./hakes bench overload}: runs an {@link OverloadTrial} for each kind of {@link ExpensiveRequests}. */
@Command(
        name = "overload",
        description = "Offers five times what a server can serve, and fails unless it sheds with 429 and recovers.")
public final class OverloadCommand implements Callable<Integer> {
    @Option(names = "--cluster", description = "Floods a cluster with Redis, and not a standalone server.")
    boolean cluster;

    private final Checks checks = new Checks();

    @Override
    public Integer call() throws IOException {
        DataSet set = DataSets.load("wordnet-384");
        Path directory = Files.createTempDirectory("hakes-overload-");
        Report.machine();
        Report.line(
                "%,d points of %s, in a %s",
                ExpensiveRequests.POINTS, set.name(), cluster ? "cluster" : "standalone server");
        try (MonitoredServers servers = new MonitoredServers(directory)) {
            URI address = cluster ? servers.cluster() : servers.standalone();
            try (RestClient rest = new RestClient(address, null)) {
                Map<String, Object> settings = new HashMap<>(SoakTarget.SETTINGS);
                // A job would change the capacity between its two measurements.
                settings.putAll(CollectionClient.NO_MAINTENANCE);
                CollectionClient collection =
                        new CollectionClient(rest, CollectionClient.DEFAULT_NAME).create(set, settings);
                ExpensiveRequests requests = new ExpensiveRequests(address, set);
                requests.load().forEach(upsert -> collection.post("/points", upsert));
                collection.runJob("build");
                collection.runJob("checkpoint");
                floodAll(collection, requests);
            }
            servers.checkHealth(checks);
        }
        return checks.conclude(directory);
    }

    private void floodAll(CollectionClient collection, ExpensiveRequests requests) throws IOException {
        int partitions = collection.describe().at("/index/partitions").asInt();
        try (RequestSender searchers = new RequestSender(requests.server(), requests.searches(partitions));
                RequestSender hybrids = new RequestSender(requests.server(), requests.hybridSearches(partitions));
                RequestSender batchers = new RequestSender(requests.server(), requests.exactBatches());
                RequestSender writers = new RequestSender(requests.server(), requests.writes())) {
            flood("Searches with " + ExpensiveRequests.CANDIDATES + " candidates", searchers);
            flood("Hybrid searches with " + ExpensiveRequests.CANDIDATES + " candidates", hybrids);
            flood("Batches of " + ExpensiveRequests.EXACT_SEARCHES + " exact searches", batchers);
            flood("Upserts of " + ExpensiveRequests.UPSERTED + " points", writers);
            new OverloadAudit(collection, checks)
                    .check(numbers(writers, Outcome.SERVED), numbers(writers, Outcome.SHED));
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

    private static List<Integer> numbers(RequestSender sender, Outcome outcome) {
        return sender.all(outcome).stream().map(Response::number).toList();
    }
}
