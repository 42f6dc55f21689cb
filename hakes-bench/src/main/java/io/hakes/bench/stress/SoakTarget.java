package io.hakes.bench.stress;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RestClient;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** One server or cluster under the soak's paced load. Each kind of load has a thread, and another one monitors it. */
final class SoakTarget implements AutoCloseable {
    static final int POINTS = 20_000;
    static final int WRITES_A_SECOND = 5;
    static final int SEARCHES_A_SECOND = 10;
    static final int TEXT_SEARCHES_A_SECOND = 4;
    static final int THREADS = 3;

    /** The settings of a collection with tenants and a text index. */
    static final Map<String, ?> SETTINGS = Map.of("multiTenant", true, "text", Map.of("language", "english"));

    /** Two tenants are searched by their codes and have mostly the same ids. The third is searched exactly. */
    private static final List<Integer> TENANT_SIZES = List.of(9600, 9600, 800);

    /** The small tenant gets one request in this many, which is its share of the points. */
    private static final int SMALL_TENANT_PERIOD = 25;

    /** Enough for the server to train on. They are never points, and never the queries of the audit. */
    private static final int QUERIES = 4000;

    private static final Duration LIFETIME = Duration.ofSeconds(10);
    private static final int TRIES = 10;

    private final String name;
    private final DataSet set;
    private final CollectionClient collection;
    private final Checks checks;
    private final List<WriteGenerator> tenants = new ArrayList<>();
    private final Map<String, JsonNode> jobs = new HashMap<>();
    private int writes;
    private int searches;
    private int textSearches;

    SoakTarget(String name, URI address, DataSet set, Checks checks) {
        this.name = name;
        this.set = set;
        this.checks = checks;
        collection = new CollectionClient(new RestClient(address, null), CollectionClient.DEFAULT_NAME)
                .create(set, SETTINGS);
        int sourcesPerPoint = (set.base().length - QUERIES) / POINTS;
        int row = QUERIES;
        for (int size : TENANT_SIZES) {
            List<WriteGenerator.Source> sources = IntStream.range(row, row + size * sourcesPerPoint)
                    .mapToObj(each -> source(set, each))
                    .toList();
            tenants.add(new WriteGenerator("tenant-" + tenants.size(), sources, size, LIFETIME));
            row += sources.size();
        }
    }

    /** Fills the collection, and waits for the server to build, train and tune its index. */
    void load() throws InterruptedException {
        for (WriteGenerator tenant : tenants) {
            while (!tenant.isFull()) {
                send(tenant.next());
            }
        }
        collection.awaitIdle();
    }

    /** The load goes on until the threads are shut down. */
    void start(ScheduledExecutorService threads) {
        pace(threads, WRITES_A_SECOND, () -> send(tenantOf(writes++).next()));
        pace(threads, SEARCHES_A_SECOND, () -> search(SoakSearch.Mode.VECTOR, searches++));
        pace(threads, TEXT_SEARCHES_A_SECOND, () -> {
            search(textSearches % 2 == 0 ? SoakSearch.Mode.KEYWORD : SoakSearch.Mode.HYBRID, textSearches / 2);
            textSearches++;
        });
    }

    /** Must be called now and then, since the server lists only its last hundred jobs. */
    void recordJobs() {
        collection.jobs().stream()
                .filter(job -> !job.get("finishedAt").isNull())
                .forEach(job -> jobs.put(job.get("id").asString(), job));
    }

    /** Reports what was done, and checks what is left. The load must have stopped. */
    void audit(Duration length) throws InterruptedException {
        recordJobs();
        Report.line(
                "%n%s: %,d writes, %,d searches by vector and %,d with text; the points were replaced %.1f times over"
                        + "%n  Jobs: %s",
                name,
                writes,
                searches,
                textSearches,
                (double) tenants.stream().mapToLong(WriteGenerator::upserted).sum() / POINTS - 1,
                jobs.values().stream()
                        .collect(Collectors.groupingBy(
                                job -> job.get("type").asString(), TreeMap::new, Collectors.counting())));
        jobs.values()
                .forEach(job -> checks.require(
                        job.get("state").asString().equals("succeeded"), name + ": a job did not succeed: " + job));
        checks.require(
                writes >= 0.95 * WRITES_A_SECOND * length.toSeconds()
                        && searches >= 0.95 * SEARCHES_A_SECOND * length.toSeconds()
                        && textSearches >= 0.95 * TEXT_SEARCHES_A_SECOND * length.toSeconds(),
                name + " did not keep up with the load");
        for (WriteGenerator tenant : tenants) {
            Thread.sleep(Duration.between(Instant.now(), tenant.lastExpiry()).plusMillis(1));
            String label = name + ", " + tenant.tenant();
            Report.line("%s", label);
            CollectionAudit audit = new CollectionAudit(label, collection, tenant.tenant(), tenant.points(), checks);
            audit.recall(set);
            audit.keywords();
            audit.points();
        }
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
    private void search(SoakSearch.Mode mode, int number) {
        int shelves = number % 2 == 0 ? WriteGenerator.SHELVES : 1 + number / 2 % (WriteGenerator.SHELVES - 1);
        SoakSearch search = new SoakSearch(mode, tenantOf(number).tenant(), shelves);
        Map<String, Object> request = search.request(source(set, number % QUERIES));
        Instant sent = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        JsonNode hits = withRetries(() -> collection.post("/search", request)).get("hits");
        if (!search.accepts(hits, sent)) {
            checks.fail(name + ": " + search + " at " + sent + " found " + hits);
        }
    }

    private WriteGenerator tenantOf(int request) {
        int position = request % SMALL_TENANT_PERIOD;
        return position == SMALL_TENANT_PERIOD - 1 ? tenants.getLast() : tenants.get(position % 2);
    }

    private static WriteGenerator.Source source(DataSet set, int row) {
        return new WriteGenerator.Source(
                set.base()[row], set.baseTexts().get(row).content());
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
