package io.hakes.bench.harness.server;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.harness.load.LoadGenerator;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Blocking REST calls to one collection, in which a point's id is its row. It parses every response, so a load that
 * measures a server's CPU time uses a {@link LoadGenerator} instead. Any thread may use it.
 *
 * @param rest the connection, which the caller closes
 * @param name the collection's name
 */
public record CollectionClient(RestClient rest, String name) {
    /** The name of the collection in the benchmarks that have only one. */
    public static final String DEFAULT_NAME = "bench";

    /** The setting that keeps the server from starting a job in the middle of a measurement. */
    public static final Map<String, ?> NO_MAINTENANCE = Map.of("index", Map.of("autoMaintain", false));

    private static final int BATCH = 1000;
    private static final Duration POLL = Duration.ofMillis(250);
    private static final Duration JOB_TIMEOUT = Duration.ofHours(2);
    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(30);

    /** This is longer than the server waits before it decides that a load is over. */
    private static final Duration IDLE_PERIOD = Duration.ofSeconds(7);

    public static String path(String name) {
        return "/v1/collections/" + name;
    }

    public CollectionClient create(Map<String, ?> settings) {
        rest.put(path(name), settings);
        return this;
    }

    /** Creates the collection with the set's dimension and metric, and these further settings. */
    public CollectionClient create(DataSet set, Map<String, ?> settings) {
        Map<String, Object> all = new HashMap<>(settings);
        all.putAll(Map.of(
                "dimension", set.dimension(), "metric", set.metric().name().toLowerCase(Locale.ROOT)));
        return create(all);
    }

    public JsonNode describe() {
        return rest.get(path(name));
    }

    public boolean exists() {
        return rest.get("/v1/collections")
                .get("collections")
                .findValuesAsString("name")
                .contains(name);
    }

    public void drop() {
        rest.delete(path(name));
    }

    public void disableMaintenance() {
        rest.patch(path(name), NO_MAINTENANCE);
    }

    public void backUp(Path file) {
        rest.download(path(name) + "/backup", file);
    }

    public void restore(Path file, String policy, int shards) {
        rest.upload(path(name) + "/restore?policy=" + policy + "&refineShards=" + shards, file);
    }

    /** Posts to one of the collection's routes, such as {@code /search}. */
    public JsonNode post(String route, Object body) {
        return rest.post(path(name) + route, body);
    }

    public void upsert(IntStream rows, IntFunction<float[]> vector, IntFunction<Map<String, ?>> metadata) {
        rows.mapToObj(row -> Map.of(
                        "id", row, "vector", RestClient.base64(vector.apply(row)), "metadata", metadata.apply(row)))
                .gather(Gatherers.windowFixed(BATCH))
                .forEach(points -> post("/points", Map.of("points", points)));
    }

    /** Searches for each query with the same options, in batches. */
    public SearchResults search(float[][] queries, Map<String, ?> options) {
        return SearchResults.of(
                searchInBatches(Arrays.stream(queries).map(query -> SearchResults.request(query, options)), BATCH));
    }

    /** Returns the response to each search. */
    public List<JsonNode> searchInBatches(Stream<? extends Map<String, ?>> searches, int batchSize) {
        return searches.gather(Gatherers.windowFixed(batchSize))
                .flatMap(batch -> post("/search/batch", Map.of("searches", batch))
                        .get("results")
                        .valueStream())
                .toList();
    }

    /** Sends searches that were made with {@link SearchResults#request}, each in a request of its own. */
    public SearchResults searchOneByOne(Stream<? extends Map<String, ?>> searches) {
        return SearchResults.of(searches.map(search -> post("/search", search)).toList());
    }

    /** Returns the number of points, once both stages have applied every write that this server has acknowledged. */
    public int awaitReadable() {
        // A read waits only for the workers that it needs, so this one asks for enough points to need every shard.
        post("/points/get", Map.of("ids", IntStream.range(0, 100).toArray(), "include", List.of("document")));
        return post("/points/count", Map.of()).get("count").asInt();
    }

    public List<JsonNode> jobs() {
        return rest.get("/v1/jobs")
                .get("jobs")
                .valueStream()
                .filter(job -> job.get("collection").asString().equals(name))
                .toList();
    }

    /** Waits until the index is tuned, and no job other than a checkpoint has run for a while. */
    public void awaitIdle() throws InterruptedException {
        Instant deadline = Instant.now().plus(IDLE_TIMEOUT);
        for (Instant busy = Instant.now(); busy.plus(IDLE_PERIOD).isAfter(Instant.now()); Thread.sleep(POLL)) {
            if (Instant.now().isAfter(deadline)) {
                throw new IllegalStateException("the server did not become idle; its jobs are " + jobs());
            }
            if (!describe().at("/index/tuned").asBoolean() || jobs().stream().anyMatch(CollectionClient::isIndexing)) {
                busy = Instant.now();
            }
        }
    }

    /** Runs a job with its default options, and throws unless it succeeds. */
    public void runJob(String type) {
        runJob(Map.of("type", type));
    }

    /** Runs a job, and throws unless it succeeds. */
    public void runJob(Map<String, ?> request) {
        if (!runJob(request, JOB_TIMEOUT)) {
            throw new IllegalStateException("the job " + request + " did not end in time");
        }
    }

    /** Runs a job, and cancels it at the timeout. Returns whether it finished. */
    public boolean runJob(Map<String, ?> request, Duration timeout) {
        long deadline = System.nanoTime() + timeout.toNanos();
        JsonNode job = post("/jobs", request);
        String jobPath = "/v1/jobs/" + job.get("id").asString();
        while (job.get("finishedAt").isNull()) {
            LockSupport.parkNanos(POLL.toNanos());
            job = System.nanoTime() - deadline > 0 ? rest.delete(jobPath) : rest.get(jobPath);
        }
        return switch (job.get("state").asString()) {
            case "succeeded" -> true;
            case "cancelled" -> false;
            default -> throw new IllegalStateException("a job failed: " + job);
        };
    }

    private static boolean isIndexing(JsonNode job) {
        return job.get("finishedAt").isNull() && !job.get("type").asString().equals("checkpoint");
    }
}
