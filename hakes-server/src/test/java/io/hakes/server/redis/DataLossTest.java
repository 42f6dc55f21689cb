package io.hakes.server.redis;

import static io.hakes.server.harness.Api.eventually;
import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static io.hakes.server.redis.Servers.ESCAPED;
import static io.hakes.server.redis.Servers.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.file.DurableFiles;
import io.hakes.server.HakesCommand;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/** Follows "When Redis has lost data" in docs/redis.md, step by step. */
class DataLossTest extends RedisFixture {
    private static final List<String> WORKERS = List.of("filter0", "refine0", "refine1");
    private static final List<String> NODES = List.of("server", "filter0", "refine0", "refine1");
    private static final Map<String, ?> WHOLE = Map.of("include", List.of("vector", "metadata", "document"));

    @TempDir
    Path files;

    private LocalRedis redis;
    private Deployment hakes;
    private TestCollection c;

    @BeforeEach
    void start() throws IOException {
        redis = servers.start(List.of());
        hakes = servers.hakes("redis://:" + ESCAPED + "@127.0.0.1:" + redis.port());
        c = TestCollection.create(hakes::api, 4, "l2", Map.of("policy", "ivf"));
        c.upsert(randomPoints(300, 4));
        c.run("build");
        c.run("checkpoint");
    }

    @AfterEach
    void stop() {
        hakes.close();
    }

    @Test
    void afterAFlushNothingPassesForEmptyAndSalvageBringsBackEveryWrite() throws IOException {
        List<JsonNode> before = writePastTheCheckpoint();
        call(redis, "FLUSHALL");

        awaitRefusal();
        hakes.api().put(c.path(), Map.of("dimension", 4, "metric", "l2")).isProblem(503, "unavailable", "has lost");
        NODES.forEach(hakes::stop);
        assertThat(salvage("refine0")).contains("Warning: refine shard 1 has no checkpoint here");
        assertThat(salvage("refine0", "refine1")).startsWith("Salvaged 300 points");
        for (String worker : WORKERS) {
            FileSystemUtils.deleteRecursively(hakes.data(worker));
        }
        NODES.forEach(hakes::start);
        hakes.awaitReady();

        assertThat(restore()).containsExactlyInAnyOrderElementsOf(before);
    }

    @Test
    @Tag("slow")
    void aRestartAcceptsTheLossAndTheLostWritesCanStillBeSalvaged() {
        List<JsonNode> old = c.scroll(WHOLE);
        copyLogs("", "old:");
        List<JsonNode> lost = writePastTheCheckpoint();
        goBack();

        awaitRefusal();
        hakes.restart();
        assertThat(c.scroll(WHOLE)).isEqualTo(old);
        c.upsert(point("after", 9, 9, 9, 9));
        c.run("checkpoint");
        hakes.restart();
        assertThat(c.nearest(1, 9, 9, 9, 9)).containsExactly("after");

        assertThat(salvage("refine0", "refine1")).contains("rescued", "was saved later");
        c.drop();
        salvage("refine0/rescued", "refine1/rescued");
        assertThat(restore()).containsExactlyInAnyOrderElementsOf(lost);
    }

    @Test
    @Tag("slow")
    void checkpointsThatHoldLostWritesAreRefusedAfterARestartUntilTheyAreSalvaged() {
        copyLogs("", "old:");
        List<JsonNode> before = writePastTheCheckpoint();
        c.run("checkpoint");
        NODES.forEach(hakes::stop);
        goBack();
        NODES.forEach(hakes::start);

        eventually().untilAsserted(() -> c.post("/points/count", Map.of()).isProblem(503, "unavailable", "has lost"));
        WORKERS.forEach(hakes::stop);
        salvage("refine0", "refine1");
        c.drop();
        WORKERS.forEach(hakes::start);
        hakes.awaitReady();

        assertThat(restore()).containsExactlyInAnyOrderElementsOf(before);
    }

    @Test
    @Tag("slow")
    void aGatewayReportsALostWriteThatNoWorkerHadApplied() {
        WORKERS.forEach(hakes::stop);
        copyLogs("", "old:");
        c.delete("p1");
        goBack();
        WORKERS.forEach(hakes::start);

        c.post("/points/delete", Map.of("ids", List.of("p2"))).isProblem(503, "unavailable", "this gateway");
        c.post("/points/count", Map.of("consistency", "eventual")).isProblem(503, "unavailable", "this gateway");
        assertThat(hakes.api().get("/v1/cluster").ok().toString()).contains("the log has lost acknowledged writes");
        hakes.restart();
        assertThat(ids(c.get("p1", "p2"))).containsExactly("p1", "p2");
    }

    @Test
    @Tag("slow")
    void salvageKeepsTheLaterVersionOfAPointThatMovedBetweenTheShardsCheckpoints() throws IOException {
        hakes.stop("refine0");
        FileSystemUtils.copyRecursively(hakes.data("refine0"), files.resolve("behind"));
        hakes.start("refine0");
        hakes.awaitReady();
        List<JsonNode> old = c.scroll(WHOLE);
        // Each point takes its neighbour's vector, so that many change shards.
        c.upsert(IntStream.range(0, old.size())
                .mapToObj(i -> Map.of(
                        "id",
                        old.get(i).get("id"),
                        "vector",
                        old.get((i + 1) % old.size()).get("vector"),
                        "document",
                        "moved"))
                .toList());
        c.run("checkpoint");
        hakes.stop("refine1");
        Path saved = files.resolve("saved.hakes");
        run(Stream.of("salvage", c.name(), saved, hakes.data("refine1")));
        hakes.start("refine1");
        hakes.awaitReady();
        FileSystemUtils.copyRecursively(hakes.data("refine1"), files.resolve("ahead"));
        c.drop();
        List<JsonNode> ahead = restore();
        c.drop();

        assertThat(run(Stream.of("salvage", c.name(), saved, files.resolve("behind"), files.resolve("ahead"))))
                .contains("refine shard 0 lacks its part of the writes");
        assertThat(restore())
                .hasSizeGreaterThan(ahead.size())
                .containsAll(ahead)
                .extracting(point -> point.get("id"))
                .doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    @Tag("slow")
    void aShardWhoseOpeningIsLostKeepsItsPoints(boolean running) {
        hakes.addRefine("refine2", 2);
        hakes.awaitReady();
        copyLogs("", "old:");
        reshard(3);
        List<JsonNode> before = writePastTheCheckpoint();
        if (!running) {
            c.run("checkpoint");
            hakes.stop("refine2");
        }
        goBack();
        if (!running) {
            hakes.start("refine2");
        }

        Path home = hakes.data("refine2").resolve("refine");
        eventually().ignoreExceptions().untilAsserted(() -> {
            assertThat(DurableFiles.list(DurableFiles.list(home).getFirst())).isEmpty();
            assertThat(salvage("refine0", "refine1", "refine2")).startsWith("Salvaged 300 points");
        });
        hakes.stop("server");
        hakes.start("server");
        c.drop();
        hakes.restart();
        assertThat(restore()).containsExactlyInAnyOrderElementsOf(before);
    }

    @Test
    @Tag("slow")
    void salvagePassesOverAShardThatHasBeenRemoved() throws IOException {
        hakes.stop("refine1");
        FileSystemUtils.copyRecursively(hakes.data("refine1"), hakes.data("removed"));
        hakes.start("refine1");
        hakes.awaitReady();
        reshard(1);
        c.post("/points/delete", Map.of("filter", Map.of("n", Map.of("$gte", 100))))
                .ok();
        c.run("checkpoint");

        assertThat(salvage("refine0", "removed")).contains("has been removed since", "Salvaged 100 points");
    }

    private void reshard(int shards) {
        c.run(Map.of("type", "build", "train", false, "sharding", Map.of("refineShards", shards)));
    }

    /** Returns every point. Reading them has made every worker apply the writes. */
    private List<JsonNode> writePastTheCheckpoint() {
        c.delete("p1");
        c.upsert(Map.of("id", "new", "vector", new float[] {1, 2, 3, 4}, "document", "text"));
        c.upsert(point("p2", new float[] {-5, 5, -5, 5}, Map.of("moved", true)));
        return c.scroll(WHOLE);
    }

    private void awaitRefusal() {
        eventually().untilAsserted(() -> {
            c.post("/search", Map.of("vector", new float[4], "consistency", "eventual"))
                    .isProblem(503, "unavailable", "has lost acknowledged");
            assertThat(hakes.api().get("/v1/cluster").ok().findValuesAsString("problem"))
                    .hasSize(NODES.size())
                    .allMatch(problem -> problem.contains("has lost acknowledged"));
            JsonNode cluster = hakes.api().get("/v1/cluster").ok();
            assertThat(cluster.get("status").asString()).isEqualTo("unavailable");
            assertThat(cluster.findValuesAsString("kind")).containsOnly("data_lost");
        });
    }

    /** Gives the logs the content that they had when they were copied, in one step. */
    private void goBack() {
        copyLogs("old:", "");
    }

    private void copyLogs(String from, String to) {
        String script = "for _, key in ipairs(redis.call('KEYS', '" + from + "hakes:{*')) do redis.call('COPY', key, '"
                + to + "' .. key:sub(" + (from.length() + 1) + "), 'REPLACE') end";
        call(redis, "EVAL \"" + script + "\" 0");
    }

    private String salvage(String... folders) {
        return run(Stream.concat(
                Stream.of("salvage", c.name(), files.resolve("saved.hakes")),
                Stream.of(folders).map(hakes::data)));
    }

    private List<JsonNode> restore() {
        run(Stream.of(
                "restore",
                c.name(),
                files.resolve("saved.hakes"),
                "--url",
                hakes.api().base()));
        return c.scroll(WHOLE);
    }

    private static String run(Stream<?> arguments) {
        StringWriter output = new StringWriter();
        PrintWriter both = new PrintWriter(output, true);
        int status = HakesCommand.commandLine()
                .setOut(both)
                .setErr(both)
                .execute(arguments.map(Object::toString).toArray(String[]::new));
        assertThat(status).as(output.toString()).isZero();
        return output.toString();
    }
}
