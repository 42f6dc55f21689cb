package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.HakesCommand;
import io.hakes.server.harness.Api;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** The folder of what one release stored, with the points that went in and the answers that came out. */
record Fixture(Path directory) {
    /** Nothing is measured, so the recorded history of recall stays whole. */
    static final String UNSAMPLED = "--hakes.upkeep.sample-queries=false";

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

    @Override
    public String toString() {
        return directory.getFileName().toString();
    }
}
