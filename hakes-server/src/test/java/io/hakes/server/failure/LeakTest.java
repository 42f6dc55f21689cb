package io.hakes.server.failure;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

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
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Memory and disk that lie outside the heap, where the garbage collector feels no pressure. */
class LeakTest {
    @TempDir
    static Path directory;

    private static Deployment server;

    @BeforeAll
    static void start() {
        server = Deployment.standalone(directory, "--hakes.checkpoint.size=1MB");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void updatesOfLargeMetadataBringOnACheckpointThoughTheirLogIsShort() {
        TestCollection c = TestCollection.create(server::api, 1, "l2", Map.of());
        c.upsert(Map.of("id", "a", "vector", new float[1], "metadata", Map.of("text", "x".repeat(60_000))));
        for (int n = 0; n < 60; n++) {
            c.post("/points/update", Map.of("points", List.of(Map.of("id", "a", "metadata", Map.of("n", n)))))
                    .ok();
        }
        // With no checkpoint the copies take over 3 MB. Up to 1 MB may follow the last one, in arrays with room to
        // spare.
        Api.eventually()
                .untilAsserted(
                        () -> assertThat(c.describe().at("/size/refineBytes").asLong())
                                .isBetween(1L, 2_500_000L));
        c.drop();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aDroppedCollectionLeavesNoFileMapped() throws IOException {
        TestCollection c = TestCollection.create(server::api, 8, "l2", Map.of());
        c.upsert(randomPoints(100, 8));
        c.run("checkpoint");
        assertThat(mapped()).isNotEmpty();
        c.drop();
        Api.eventually().untilAsserted(() -> assertThat(mapped()).isEmpty());
    }

    private static List<String> mapped() throws IOException {
        try (Stream<String> lines = Files.lines(Path.of("/proc/self/maps"))) {
            return lines.filter(line -> line.contains(directory.getFileName().toString()))
                    .toList();
        }
    }
}
