package io.hakes.bench.serving;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.demo.Rest;
import io.hakes.bench.load.Http;
import io.hakes.bench.load.LoadGenerator;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** The calls that prepare and check one collection. None of them is part of a timed load. */
public final class CollectionClient {
    private static final Duration POLL = Duration.ofMillis(250);
    private static final Duration JOB_LIMIT = Duration.ofHours(2);

    private final Testbed testbed;
    private final URI server;
    private final Requests requests;
    private final String path;
    private final Rest rest;

    CollectionClient(Testbed testbed, URI server, String name) {
        this.testbed = testbed;
        this.server = server;
        requests = new Requests(testbed, name);
        path = requests.path();
        rest = testbed.own(new Rest(server, testbed.key()));
    }

    public Requests requests() {
        return requests;
    }

    /** Creates it without automatic maintenance, so that no job starts in the middle of a measurement. */
    public void create() {
        create(Map.of("index", Map.of("autoMaintain", false)));
    }


    /** Creates it with the set's dimension and metric, and these further settings. */
    public void create(Map<String, ?> settings) {
        DataSet set = testbed.set();
        Map<String, Object> request = new HashMap<>(settings);
        request.putAll(Map.of(
                "dimension", set.dimension(), "metric", set.metric().name().toLowerCase(Locale.ROOT)));
        rest.put(path, request);
    }


    /** Returns the collection as the API describes it. */
    public JsonNode describe() {
        return rest.get(path);
    }

    /** Posts to one of the collection's routes, such as {@code /search}. */
    public JsonNode post(String route, Object body) {
        return rest.post(path + route, body);
    }

    public boolean exists() {
        JsonNode list = rest.get("/v1/collections");
        return list.get("collections").findValuesAsString("name").contains(requests.collection());
    }

    public void drop() {
        rest.delete(path);
    }

    /** Upserts the first points of the set. */
    public void load(int points) throws IOException {
        float[][] base = testbed.set().base();
        try (LoadGenerator generator = new LoadGenerator(server.getPort(), new Http(), 1)) {
            var batches = requests.upserts(IntStream.range(0, points), row -> base[row], Requests.LOAD_BATCH);
            generator.closedLoop(batches.iterator(), JOB_LIMIT);
        }
    }

    public void backUp(Path file) {
        rest.download(path + "/backup", file);
    }

    public void restore(Path file, String policy, int shards) {
        rest.upload(path + "/restore?policy=" + policy + "&refineShards=" + shards, file);
    }

    /** Runs a job to its end. */
    public void runJob(Map<String, ?> request) {
        if (!runJob(request, JOB_LIMIT)) {
            throw new IllegalStateException("the job " + request + " did not end in time");
        }
    }

    /** Runs a job, and cancels it if it reaches the limit. Returns whether it finished. */
    public boolean runJob(Map<String, ?> request, Duration limit) {
        long deadline = System.nanoTime() + limit.toNanos();
        JsonNode job = rest.post(path + "/jobs", request);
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

    /** Returns the number of points, once both stages have applied every write that this server has acknowledged. */
    public int awaitReadable() {
        // A read waits only for the workers that it needs, so this one asks for enough points to need every shard.
        rest.post(
                path + "/points/get", Map.of("ids", IntStream.range(0, 100).toArray(), "include", List.of("document")));
        return rest.post(path + "/points/count", Map.of()).get("count").asInt();
    }

    /** Returns the recall of the searches that {@link Requests} makes. */
    public double recall() {
        int[][] found = requests.searchBodies()
                .gather(Gatherers.windowFixed(100))
                .flatMap(batch -> rest.post(path + "/search/batch", Map.of("searches", batch))
                        .get("results")
                        .valueStream())
                .map(result -> result.findValuesAsString("id").stream()
                        .mapToInt(Integer::parseInt)
                        .toArray())
                .toArray(int[][]::new);
        return testbed.corpus().recall(found);
    }
}
