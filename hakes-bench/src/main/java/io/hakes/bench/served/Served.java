package io.hakes.bench.served;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.demo.Rest;
import io.hakes.bench.recall.Report;
import io.hakes.index.Metric;
import io.hakes.server.Standalone;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.FileSystemUtils;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

/** One collection on a server, in which a point's id is its row. */
public final class Served implements AutoCloseable {
    public static final String PATH = "/v1/collections/bench";
    private static final int BATCH = 1000;

    /** Longer than the server takes to decide that a load is over. */
    private static final Duration IDLE = Duration.ofSeconds(7);

    private final @Nullable Standalone server;
    private final @Nullable Path temporary;
    private final Rest rest;

    /** Where the server is. */
    static final class Place {
        @Option(
                names = "--url",
                description = "A running server or cluster. Default: a standalone one in this process.")
        @Nullable
        URI url;
    }

    /** The rows that some searches found, and the mean microseconds that each spent in the two stages. */
    public record Run(int[][] rows, double micros) {
        double recall(int[][] truth, int k) {
            return IntStream.range(0, rows.length)
                    .mapToDouble(q -> {
                        Set<Integer> found = Arrays.stream(rows[q]).boxed().collect(Collectors.toSet());
                        return (double) Arrays.stream(truth[q])
                                        .limit(k)
                                        .filter(found::contains)
                                        .count()
                                / Math.min(k, truth[q].length);
                    })
                    .average()
                    .orElseThrow();
        }
    }

    Served(Place place, DataSet set) throws IOException {
        this(place.url, System.getenv("HAKES_API_KEY"), set);
    }

    /** With no {@code url}, starts a server. */
    Served(@Nullable URI url, @Nullable String key, DataSet set) throws IOException {
        this(url, key, set.dimension(), set.metric());
        Report.machine();
        Report.dataSet(set);
    }

    /** The same, printing nothing. */
    public Served(@Nullable URI url, @Nullable String key, int dimension, Metric metric) throws IOException {
        this(url, key, Map.of("dimension", dimension, "metric", metric.name().toLowerCase(Locale.ROOT)));
    }

    /** The same, for a collection with these settings. */
    public Served(@Nullable URI url, @Nullable String key, Map<String, ?> settings) throws IOException {
        temporary = url == null ? Files.createTempDirectory("hakes-bench-") : null;
        server = temporary == null ? null : Standalone.start("127.0.0.1", 0, temporary);
        rest = new Rest(server == null ? requireNonNull(url) : server.uri(), key);
        rest.put(PATH, settings);
    }

    public JsonNode describe() {
        return rest.get(PATH);
    }


    public JsonNode post(String route, Object body) {
        return rest.post(PATH + route, body);
    }

    public void upsert(IntStream rows, IntFunction<float[]> vector, IntFunction<Map<String, ?>> metadata) {
        rows.mapToObj(row ->
                        Map.of("id", row, "vector", Rest.base64(vector.apply(row)), "metadata", metadata.apply(row)))
                .gather(Gatherers.windowFixed(BATCH))
                .forEach(points -> post("/points", Map.of("points", points)));
    }

    /** Sends each query with the same options, in batches. */
    public Run search(float[][] queries, Map<String, ?> options) {
        List<JsonNode> results = Arrays.stream(queries)
                .map(query -> request(query, options))
                .gather(Gatherers.windowFixed(BATCH))
                .flatMap(searches -> post("/search/batch", Map.of("searches", searches))
                        .get("results")
                        .valueStream())
                .toList();
        return run(results);
    }

    public static Map<String, Object> request(float[] query, Map<String, ?> options) {
        Map<String, Object> search = new HashMap<>(options);
        search.putAll(Map.of("vector", Rest.base64(query), "include", List.of(), "explain", true));
        return search;
    }

    public static Run run(List<JsonNode> results) {
        return new Run(
                results.stream()
                        .map(result -> result.get("hits")
                                .valueStream()
                                .mapToInt(hit -> Integer.parseInt(hit.get("id").asString()))
                                .toArray())
                        .toArray(int[][]::new),
                1000
                        * results.stream()
                                .map(result -> result.get("explanation"))
                                .mapToDouble(work -> work.get("filterMillis").asDouble()
                                        + work.get("refineMillis").asDouble())
                                .average()
                                .orElseThrow());
    }

    public List<JsonNode> jobs() {
        return rest.get("/v1/jobs")
                .get("jobs")
                .valueStream()
                .filter(job -> job.get("collection").asString().equals("bench"))
                .toList();
    }

    /** Waits until the index is tuned, and the server has found nothing more to do for a while. */
    public void awaitIdle() throws InterruptedException {
        Instant giveUp = Instant.now().plus(Duration.ofMinutes(30));
        for (Instant busy = Instant.now(); busy.plus(IDLE).isAfter(Instant.now()); Thread.sleep(250)) {
            if (Instant.now().isAfter(giveUp)) {
                throw new IllegalStateException("the server did not come to rest; its jobs are " + jobs());
            }
            if (!describe().at("/index/tuned").asBoolean()
                    || jobs().stream()
                            .anyMatch(job -> job.get("finishedAt").isNull()
                                    && !job.get("type").asString().equals("checkpoint"))) {
                busy = Instant.now();
            }
        }
    }

    /** Keeps the server from starting jobs of its own. */
    public void endUpkeep() {
        rest.patch(PATH, Map.of("index", Map.of("autoMaintain", false)));
    }

    /** Starts a job, and waits for it to succeed. */
    public void runJob(String type) throws InterruptedException {
        runJob(Map.of("type", type));
    }

    public void runJob(Map<String, ?> request) throws InterruptedException {
        JsonNode job = post("/jobs", request);
        while (job.get("finishedAt").isNull()) {
            Thread.sleep(250);
            job = rest.get("/v1/jobs/" + job.get("id").asString());
        }
        if (!job.get("state").asString().equals("succeeded")) {
            throw new IllegalStateException("a job did not succeed: " + job);
        }
    }

    void printJobs() {
        jobs().stream()
                .filter(job -> !job.get("finishedAt").isNull())
                .forEach(job -> Report.line(
                        "  %-10s %-9s %5.1f s  %s",
                        job.get("type").asString(),
                        job.get("state").asString(),
                        Duration.between(
                                                Instant.parse(
                                                        job.get("createdAt").asString()),
                                                Instant.parse(
                                                        job.get("finishedAt").asString()))
                                        .toMillis()
                                / 1e3,
                        job.get("reason").asString()));
    }

    @Override
    public void close() throws IOException {
        rest.close();
        if (server != null) {
            server.close();
        }
        FileSystemUtils.deleteRecursively(temporary);
    }
}
