package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.HakesCommand;
import io.hakes.server.embed.StandInEmbedder;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.ServerProcess;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/** The folder of what one release stored, with the points that went in and the answers that came out. */
record Fixture(Path directory) {
    /** Nothing is measured, so the recorded history of recall stays whole. */
    static final String UNSAMPLED = "--hakes.upkeep.sample-queries=false";

    /** An idle replica would checkpoint the writes that are meant to be in the log alone. */
    static final String NEVER_IDLE = "--hakes.idle-timeout=1h";

    static final String EMBEDDER = "stand-in";

    /** Returns the settings of a server of {@link #features}, with one more. The model's name is stored in them. */
    static String[] featureSettings(StandInEmbedder embedder, String setting) {
        return new String[] {
            "--hakes.api-key=key-of-the-fixture",
            "--hakes.cluster-key=cluster-key-of-the-fixture",
            "--hakes.embedders." + EMBEDDER + ".url=" + embedder.url(),
            "--hakes.embedders." + EMBEDDER + ".model=model-of-the-fixture",
            NEVER_IDLE,
            setting
        };
    }

    /**
     * Returns a second set of deployments, which use keys, tenants, text, expiry and an embedder. The first release has
     * none.
     */
    Fixture features() {
        return new Fixture(directory.resolve("features"));
    }

    Path standalone() {
        return directory.resolve("standalone");
    }

    /** Holds a data directory for each worker. */
    Path workers() {
        return directory.resolve("workers");
    }

    Path redis() {
        return directory.resolve("redis.json");
    }

    Path embedded() {
        return directory.resolve("embedded");
    }

    /** The first release has none. */
    Path embeddedWithLog() {
        return directory.resolve("embedded-logged");
    }

    Path answers(String kind) {
        return directory.resolve("expected").resolve(kind + ".json");
    }

    Path pointsFile(String collection) {
        return directory.resolve("expected").resolve(collection + ".jsonl");
    }

    List<JsonNode> points(String collection) throws IOException {
        return Files.readAllLines(pointsFile(collection)).stream()
                .map(Api.JSON::readTree)
                .toList();
    }

    /** Runs {@code hakes backup} or {@code hakes restore} on the backup, which is of the collection "trained". */
    void transfer(String command, Api server) {
        StringWriter said = new StringWriter();
        int status = HakesCommand.commandLine()
                .setOut(new PrintWriter(said))
                .setErr(new PrintWriter(said))
                .execute(command, "trained", directory.resolve("trained.hakes").toString(), "--url=" + server.base());
        assertThat(status).as("%s", said).isZero();
    }

    /** Runs {@code hakes backup-all} or {@code restore-all}, in its own JVM since the key is in the environment. */
    void transferAll(String command, Api server, Path scratch) throws IOException {
        try (ServerProcess process = ServerProcess.start(
                scratch.resolve(command + ".out"),
                List.of("-XX:TieredStopAtLevel=1"),
                Map.of("HAKES_API_KEY", server.key()),
                command,
                directory.resolve("backup-all").toString(),
                "--url=" + server.base())) {
            int status = process.exitStatus();
            assertThat(status).as("%s", process.lines()).isZero();
        }
    }

    @Override
    public String toString() {
        return directory.getFileName().toString();
    }
}
