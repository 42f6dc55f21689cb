package io.hakes.server.tenant;

import static io.hakes.server.tenant.TenantModelTest.with;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.lettuce.core.RedisClient;
import io.lettuce.core.api.sync.RedisCommands;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/**
 * Plants a marker in a tenant's name and in ids, metadata and documents, and looks for it in every byte that is kept.
 */
@Tag("slow")
class EraseTest {

    private static final String MARKER = "zq7marker";
    private static final Map<String, Object> SETTINGS =
            Map.of("dimension", 8, "metric", "l2", "multiTenant", true, "text", Map.of());

    @TempDir
    Path directory;

    private Deployment deployment;
    private TestCollection c;

    @AfterEach
    void stop() {
        deployment.close();
    }

    @Test
    void nothingDeletedIsLeftInALargeTableThatIsBeingWrittenTo() throws Exception {
        deployment = Deployment.standalone(directory);
        c = TestCollection.create(deployment::api, SETTINGS, Map.of("refineShards", 2));
        // A plain compaction leaves a few dead rows in a table of this size.
        String filler = "x".repeat(10_000);
        upsert(
                "kept",
                TestCollection.randomPoints(4000, 8).stream()
                        .map(point -> with(point, "document", filler))
                        .toList());
        plant();
        c.run("build");
        deleteInEveryWay();
        c.run("checkpoint");
        assertThat(holders()).isNotEmpty();

        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Void> writes = CompletableFuture.runAsync(() -> {
            while (!done.get()) {
                upsert("busy", TestCollection.randomPoints(2, 8));
                c.post(
                                "/points/update",
                                Map.of(
                                        "tenant",
                                        "kept",
                                        "points",
                                        List.of(Map.of("id", "patched", "metadata", Map.of("n", 1)))))
                        .ok();
            }
        });
        upsert("kept", List.of(marked("late")));
        c.post("/points/delete", Map.of("tenant", "kept", "ids", List.of(MARKER + "late")))
                .ok();
        JsonNode overlapping = c.post("/jobs", Map.of("type", "erase")).expect(202);
        c.run(Map.of("type", "erase", "tenant", MARKER));
        assertThat(deployment.api().awaitJob(overlapping).get("state").asString())
                .isEqualTo("succeeded");
        done.set(true);
        writes.join();

        assertThat(holders()).isEmpty();
        deployment.restart();
        assertThat(count("kept")).isEqualTo(4002);
    }

    @Test
    void aFileThatACrashLeftBesideACheckpointGoesAtTheNextStart() throws IOException {
        deployment = Deployment.standalone(directory);
        c = TestCollection.create(deployment::api, SETTINGS, Map.of());
        upsert(MARKER, List.of(marked("a")));
        c.run("checkpoint");
        Map<Path, byte[]> old = new HashMap<>();
        for (String holder : holders()) {
            old.put(Path.of(holder), Files.readAllBytes(Path.of(holder)));
        }
        c.run(Map.of("type", "erase", "tenant", MARKER));
        deployment.stop("server");
        for (Map.Entry<Path, byte[]> file : old.entrySet()) {
            Files.write(file.getKey(), file.getValue());
        }
        assertThat(holders()).isNotEmpty();

        deployment.start("server");
        deployment.awaitReady();

        assertThat(holders()).isEmpty();
    }

    @Test
    void deletedDataLeavesByItselfInTime() {
        deployment = Deployment.standalone(directory, "--hakes.upkeep.erase-within=2s");
        c = TestCollection.create(deployment::api, SETTINGS, Map.of());
        upsert("kept", TestCollection.randomPoints(2000, 8));
        upsert("kept", List.of(marked("a")));
        assertThat(holders()).isNotEmpty();

        c.post("/points/delete", Map.of("tenant", "kept", "ids", List.of(MARKER + "a")))
                .ok();

        Api.eventually().until(() -> holders().isEmpty());
        assertThat(count("kept")).isEqualTo(2000);
    }

    @Test
    void itWaitsForAReplicaThatWasKilledAndSaysSo() throws IOException {
        deployment = Deployment.processes(directory, "--hakes.lease=2s");
        deployment.addFilter("filter", 0);
        deployment.addRefine("refine", 0);
        deployment.addRefine("spare", 0);
        deployment.awaitReady();
        c = TestCollection.create(deployment::api, SETTINGS, Map.of());
        upsert("kept", TestCollection.randomPoints(100, 8));
        plant();
        c.run("checkpoint");
        String spare = deployment.api("spare").base().toString();
        deployment.stop("spare");
        deleteInEveryWay();
        assertThat(holders()).anyMatch(holder -> holder.startsWith("hakes:"));

        JsonNode job =
                c.post("/jobs", Map.of("type", "erase", "tenant", MARKER)).expect(202);
        Api.eventually()
                .until(() -> deployment
                        .api()
                        .get("/v1/jobs/" + job.get("id").asString())
                        .ok()
                        .get("phase")
                        .asString("")
                        .endsWith(spare + ", which is away"));
        upsert("busy", TestCollection.randomPoints(1, 8));
        deployment.start("spare");

        assertThat(deployment.api().awaitJob(job).get("state").asString()).isEqualTo("succeeded");
        assertThat(holders()).isEmpty();
        assertThat(count("kept")).isEqualTo(102);

        deployment.stop("spare");
        c.run(Map.of("type", "erase", "retiredNodes", List.of(spare)));
    }

    private void plant() {
        upsert(MARKER, TestCollection.randomPoints(50, 8));
        upsert(
                "kept",
                List.of(
                        marked("deleted"),
                        with(marked(""), "id", "overwritten"),
                        Map.of("id", "patched", "vector", new float[8], "metadata", Map.of(MARKER, MARKER))));
    }

    private void deleteInEveryWay() {
        c.post("/points/delete", Map.of("tenant", "kept", "ids", List.of(MARKER + "deleted")))
                .ok();
        upsert(
                "kept",
                List.of(
                        TestCollection.point("overwritten", new float[8]),
                        with(marked("expired"), "expiresAt", "2001-01-01T00:00:00Z")));
        c.post(
                        "/points/update",
                        Map.of(
                                "tenant",
                                "kept",
                                "points",
                                List.of(Map.of("id", "patched", "metadata", Collections.singletonMap(MARKER, null)))))
                .ok();
    }

    private static Map<String, Object> marked(String suffix) {
        return Map.of(
                "id",
                MARKER + suffix,
                "vector",
                new float[8],
                "metadata",
                Map.of("note", MARKER),
                "document",
                "about " + MARKER);
    }

    private void upsert(String tenant, List<Map<String, Object>> points) {
        c.post("/points", Map.of("tenant", tenant, "points", points)).ok();
    }

    private long count(String tenant) {
        return c.post("/points/count", Map.of("tenant", tenant))
                .ok()
                .get("count")
                .asLong();
    }

    /** Returns the files, the nodes' output among them, and the Redis keys that hold the marker. */
    private List<String> holders() {
        List<String> holders = new ArrayList<>();
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                if (!file.startsWith(directory.resolve("redis")) && hasMarker(Files.readAllBytes(file))) {
                    holders.add(file.toString());
                }
            }
        } catch (IOException | UncheckedIOException replacedMeanwhile) {
            return holders();
        }
        if (deployment.redisUrl() != null) {
            try (RedisClient client = RedisClient.create(deployment.redisUrl());
                    var connection = client.connect()) {
                RedisCommands<String, String> redis = connection.sync();
                // A dump has the very bytes that Redis holds, trimmed entries included.
                redis.configSet("rdbcompression", "no");
                redis.keys("*").stream()
                        .filter(key -> redis.dump(key) instanceof byte[] bytes && hasMarker(bytes))
                        .forEach(holders::add);
            }
        }
        return holders;
    }

    private static boolean hasMarker(byte[] bytes) {
        return new String(bytes, ISO_8859_1).contains(MARKER);
    }
}
