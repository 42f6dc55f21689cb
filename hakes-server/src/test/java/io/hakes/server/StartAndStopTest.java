package io.hakes.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.app.Release;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Page;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real command, configured and watched as the manual says. */
@Tag("slow")
class StartAndStopTest {
    @TempDir
    Path directory;

    @Test
    void aServerInKubernetesRunsOnTheManualsFileAndLogsItsStartItsJobsItsHealthAndItsStop() throws IOException {
        String manual = Page.named("operations.md").text().split("```yaml\n|```\n\nEvery role", -1)[1];
        Path file = Files.writeString(
                directory.resolve("hakes.yaml"), manual.replaceAll("/(var/\\w+|etc)/hakes", directory.toString()));
        Files.writeString(directory.resolve("api-key"), "hunter2");
        Map<String, String> variables = Map.of(
                "SPRING_CONFIG_IMPORT", file.toString(),
                "HAKES_PORT", "tcp://10.0.0.1:8080",
                "HAKES_PORT_8080_TCP_ADDR", "10.0.0.1",
                "HAKES_SERVICE_HOST", "10.0.0.1",
                "HAKES_EMBEDDERS_SERVICE_HOST", "10.0.0.2",
                "HAKES_EMBEDDERS_PORT_80_TCP_PROTO", "tcp",
                "HAKES_MEMORY_LIMIT", "100KB",
                "HAKES_ADVERTISE", "http://advertised.invalid",
                "HAKES_LEASES", "1s");

        // The port is 0 unless HAKES_PORT is read, and then the start fails.
        try (ServerProcess server = ServerProcess.start(
                directory.resolve("out"),
                List.of("-XX:TieredStopAtLevel=1"),
                variables,
                "serve",
                "--server.port=${hakes.port:0}")) {
            Api api = server.api().withKey("hunter2");
            api.awaitReady();
            TestCollection c = TestCollection.create(() -> api, 2, "l2", Map.of());
            c.run("build");
            c.post("/points", Map.of("points", TestCollection.randomPoints(5001, 2)))
                    .isProblem(400, "limit_exceeded", "points");
            c.post("/points", Map.of("points", TestCollection.randomPoints(5000, 2)))
                    .isProblem(507, "memory_full", "larger heap");
            awaitLine(server, "(memory_full)");
            c.upsert(TestCollection.point("a", 1, 1));
            awaitLine(server, "has ended");
            server.process().destroy();
            server.exitStatus();

            assertThat(String.join("\n", server.lines()))
                    .containsSubsequence(
                            "the variable HAKES_LEASES is ignored; the nearest is HAKES_LEASE",
                            "HAKES " + Release.version() + " has started as a standalone server, with its data in "
                                    + directory,
                            " kernel",
                            "Keys are on",
                            "listening on " + api.base(),
                            "It advertises the address http://advertised.invalid",
                            "Starting build job",
                            "Nothing was built",
                            "WARN The service is degraded (memory_full)",
                            "-Xmx",
                            "The service is healthy",
                            "Stopping")
                    .endsWith("Stopped")
                    .doesNotContain("hunter2");
        }
    }

    @Test
    void aMisspeltPropertyStopsTheStartBeforeAnythingIsWritten() {
        StringWriter printed = new StringWriter();
        int status = HakesCommand.commandLine()
                .setErr(new PrintWriter(printed, true))
                .execute("serve", "--port=0", "--data=" + directory.resolve("data"), "--hakes.limits.pointz=3");

        assertThat(status).isOne();
        assertThat(printed.toString().lines())
                .containsExactly("hakes: unknown property hakes.limits.pointz; the nearest is hakes.limits.points");
        assertThat(directory).isEmptyDirectory();
    }

    private static void awaitLine(ServerProcess server, String part) {
        Api.eventually().until(() -> server.lines().stream().anyMatch(line -> line.contains(part)));
    }
}
