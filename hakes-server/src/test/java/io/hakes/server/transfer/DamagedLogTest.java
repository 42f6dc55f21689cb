package io.hakes.server.transfer;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.fault.Damage;
import io.hakes.server.HakesCommand;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/** Follows "To salvage" in docs/operations.md. */
class DamagedLogTest {
    @Test
    void aCollectionWithADamagedLogIsListedAndCanBeSalvagedDroppedAndRestored(@TempDir Path folder) throws IOException {
        try (Deployment server = Deployment.standalone(folder)) {
            TestCollection c = TestCollection.create(server::api, 4, "l2", Map.of());
            c.upsert(randomPoints(20, 4));
            c.run("checkpoint");
            List<JsonNode> before = c.scroll(Map.of());
            server.stop("server");
            Path log = Damage.files(server.data("server").resolve("log")).stream()
                    .filter(file -> file.toString().endsWith(".log"))
                    .toList()
                    .getLast();
            Damage.flip(log, 100, 0);
            Path saved = folder.resolve("saved.hakes");
            assertThat(HakesCommand.commandLine()
                            .execute(
                                    "salvage",
                                    c.name(),
                                    saved.toString(),
                                    server.data("server").toString()))
                    .isZero();
            server.start("server");

            JsonNode listing = server.api().get("/v1/collections").ok();
            assertThat(listing.get("collections")).isEmpty();
            assertThat(listing.get("unavailable").get(c.name()).asString()).contains(log.getFileName() + " is corrupt");
            assertThat(Run.of(server.api(), "status").out())
                    .containsPattern(c.name() + " .* unreadable: .* is corrupt");
            Run.of(server.api(), "backup-all", folder.resolve("all")).failsWith("the backup lacks '" + c.name());
            assertThat(folder.resolve("all/manifest")).exists();
            Run.of(server.api(), "restore", c.name(), saved).failsWith("exists", "drop it");
            c.drop();
            Run.of(server.api(), "restore", c.name(), saved).succeeds();
            assertThat(c.scroll(Map.of())).containsExactlyInAnyOrderElementsOf(before);

            // A backup must not pass over a collection in silence because its log has gone altogether.
            server.stop("server");
            FileSystemUtils.deleteRecursively(server.data("server").resolve("log"));
            server.start("server");
            Run.of(server.api(), "backup-all", folder.resolve("none")).failsWith("the backup lacks '" + c.name());
        }
    }
}
