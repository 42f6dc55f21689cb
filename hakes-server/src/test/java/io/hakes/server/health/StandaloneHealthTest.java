package io.hakes.server.health;

import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static io.hakes.server.health.ClusterHealth.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.file.DurableFiles;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** The two workers of a standalone server share a heap and a disk, and so each of these is one problem. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class StandaloneHealthTest {
    private Deployment hakes;
    private TestCollection c;

    @BeforeAll
    void start(@TempDir Path directory) {
        hakes = Deployment.standalone(
                directory, "--hakes.memory-limit=300KB", "--hakes.checkpoint.size=50KB", "--hakes.log-limit=400KB");
    }

    @BeforeEach
    void create() {
        c = TestCollection.create(hakes::api, 2, "l2", Map.of());
        c.upsert(point("a", 1, 1));
        await(hakes.api(), "healthy");
    }

    @AfterEach
    void drop() {
        c.drop();
        await(hakes.api(), "healthy");
    }

    @AfterAll
    void stop() {
        hakes.close();
    }

    @Test
    void memoryIsFullFromAWriteThatDoesNotFitToOneThatDoes() {
        c.post("/points", Map.of("points", randomPoints(10_000, 2)))
                .isProblem(507, "memory_full", "larger heap", "hakes.memory-limit");

        JsonNode problem = await(hakes.api(), "degraded", "memory_full").at("/problems/0");
        assertThat(problem.get("effect").asString()).contains("507", "Searches and deletes go on");
        assertThat(problem.get("detail").asString()).contains("-Xmx", "hakes.memory-limit");
        c.upsert(point("b", 2, 2));
        assertThat(hakes.api().get("/v1/cluster").ok().get("problems")).isEmpty();
    }

    @Test
    void checkpointsThatFailAreShownAndThenTheWritesThatTheFullLogRefuses() throws IOException {
        c.run("checkpoint");
        Path home = DurableFiles.list(hakes.data("server").resolve("refine")).getFirst();
        Path replica = DurableFiles.list(home).getFirst();
        Path aside = Files.move(replica, hakes.data("server").resolve("aside"));
        Files.writeString(replica, "a file where the folder was");
        Map<String, ?> bulky = Map.of("id", "b", "vector", new float[2], "document", "x".repeat(100_000));
        c.upsert(bulky);

        assertThat(await(hakes.api(), "degraded", "checkpoint_failing")
                        .at("/problems/0/detail")
                        .asString())
                .contains(replica.toString());

        Api.eventually()
                .until(() -> c.post("/points", Map.of("points", List.of(bulky))).status() == 429);
        JsonNode refused = await(hakes.api(), "degraded", "writes_refused", "checkpoint_failing")
                .at("/problems/0");
        assertThat(refused.get("collection").asString()).isEqualTo(c.name());
        assertThat(refused.get("detail").asString()).contains("the log is full");

        Files.delete(replica);
        Files.move(aside, replica);
        Api.eventually().untilAsserted(() -> c.upsert(bulky));
        await(hakes.api(), "healthy");
    }

    @Test
    void aCollectionWhoseLogIsDamagedIsNamed() throws IOException {
        c.upsert(point("b", 2, 2));
        hakes.stop("server");
        Path log;
        try (Stream<Path> files = Files.walk(hakes.data("server").resolve("log"))) {
            log = files.filter(file -> file.toString().endsWith(".log"))
                    .findFirst()
                    .orElseThrow();
        }
        byte[] content = Files.readAllBytes(log);
        content[40] ^= 1;
        Files.write(log, content);
        hakes.start("server");

        JsonNode problem = await(hakes.api(), "unavailable", "no_replica").at("/problems/0");
        assertThat(problem.get("collection").asString()).isEqualTo(c.name());
        assertThat(problem.get("detail").asString()).contains(log.toString(), "Damaged files");
    }
}
