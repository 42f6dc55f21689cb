package io.hakes.bench.stress;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RestClient;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** One server or cluster under the soak's paced load. One thread writes, another searches, and a third monitors it. */
final class SoakTarget implements AutoCloseable {
    static final int POINTS = 20_000;
    static final int WRITES_A_SECOND = 5;
    static final int SEARCHES_A_SECOND = 10;

    /** Enough for the server to train on. They are never points, and never the queries of the audit. */
    private static final int QUERIES = 4000;

    private static final int K = 10;
    private static final int TRIES = 10;

    private final String name;
    private final DataSet set;
    private final CollectionClient collection;
    private final Checks checks;
    private final WriteGenerator generator;
    private final Map<String, JsonNode> jobs = new HashMap<>();
    private int writes;
    private int searches;

    SoakTarget(String name, URI address, DataSet set, Checks checks) {
        this.name = name;
        this.set = set;
        this.checks = checks;
        collection = new CollectionClient(new RestClient(address, null), CollectionClient.DEFAULT_NAME)
                .create(set, Map.of());
        generator = new WriteGenerator(Arrays.asList(set.base()).subList(QUERIES, set.base().length), POINTS);
    }

    /** Fills the collection, and waits for the server to build, train and tune its index. */
    void load() throws InterruptedException {
        while (!generator.isFull()) {
            send(generator.next());
        }
        collection.awaitIdle();
    }

    /** The load goes on until the threads are shut down. */
    void start(ScheduledExecutorService threads) {
        pace(threads, WRITES_A_SECOND, () -> {
            send(generator.next());
            writes++;
        });
        pace(threads, SEARCHES_A_SECOND, this::search);
    }

    /** Must be called now and then, since the server lists only its last hundred jobs. */
    void recordJobs() {
        collection.jobs().stream()
                .filter(job -> !job.get("finishedAt").isNull())
                .forEach(job -> jobs.put(job.get("id").asString(), job));
    }

    /** Reports what was done, and checks what is left. The load must have stopped. */
    void audit(Duration length) {
        CollectionAudit audit = new CollectionAudit(name, collection, generator.points(), checks);
        recordJobs();
        Report.line(
                "%n%s: %,d writes and %,d searches; the points were replaced %.1f times over%n  Jobs: %s",
                name,
                writes,
                searches,
                (double) generator.upserted() / POINTS - 1,
                jobs.values().stream()
                        .collect(Collectors.groupingBy(
                                job -> job.get("type").asString(), TreeMap::new, Collectors.counting())));
        jobs.values()
                .forEach(job -> checks.require(
                        job.get("state").asString().equals("succeeded"), name + ": a job did not succeed: " + job));
        checks.require(
                writes >= 0.95 * WRITES_A_SECOND * length.toSeconds()
                        && searches >= 0.95 * SEARCHES_A_SECOND * length.toSeconds(),
                name + " did not keep up with the load");
        audit.recall(set);
        audit.points();
    }

    @Override
    public void close() {
        collection.rest().close();
    }

    private void pace(ScheduledExecutorService threads, int perSecond, Runnable step) {
        Runnable reported = () -> {
            try {
                step.run();
            } catch (RuntimeException e) {
                checks.fail(name + ": the load stopped: " + e);
                throw e;
            }
        };
        var _ = threads.scheduleAtFixedRate(reported, 0, 1000 / perSecond, TimeUnit.MILLISECONDS);
    }

    private void send(WriteGenerator.Write write) {
        withRetries(() -> collection.post(write.route(), write.body()));
    }

    /** Every other search is for the points on the first shelf, or on the first two, and so on. */
    private void search() {
        int shelves = searches % 2 == 0 ? WriteGenerator.SHELVES : 1 + searches / 2 % (WriteGenerator.SHELVES - 1);
        Map<String, Object> request =
                new HashMap<>(Map.of("vector", RestClient.base64(set.base()[searches % QUERIES])));
        if (shelves < WriteGenerator.SHELVES) {
            request.put("filter", Map.of("shelf", Map.of("$lt", shelves)));
        }
        JsonNode hits = withRetries(() -> collection.post("/search", request)).get("hits");
        List<String> matches = hits.valueStream()
                .filter(hit -> hit.at("/metadata/shelf").asInt() < shelves)
                .map(hit -> hit.get("id").asString())
                .distinct()
                .toList();
        if (matches.size() != K) {
            checks.fail(name + ": a search below shelf " + shelves + " found " + hits);
        }
        searches++;
    }

    /** Any failure fails the run. The request is still retried, so that the rest of the run gives useful results. */
    private JsonNode withRetries(Supplier<JsonNode> request) {
        for (int tries = 1; tries < TRIES; tries++) {
            try {
                return request.get();
            } catch (IllegalStateException | UncheckedIOException e) {
                checks.fail(name + ": " + e.getMessage());
                LockSupport.parkNanos(Duration.ofSeconds(1).toNanos());
            }
        }
        return request.get();
    }
}
