package io.hakes.server.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.cluster.ChildProcess;
import io.hakes.server.cluster.Ports;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Programs;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** A real Prometheus on loopback, with the shipped configuration and rules. */
record Prometheus(Api api, ChildProcess child) implements AutoCloseable {
    static final Path FILES = DockerFiles.FOLDER.resolve("monitoring");

    /** Only the targets change, and the intervals, which become a second. */
    static Prometheus start(Path directory, List<String> targets, String key) throws IOException {
        String program = Programs.require("prometheus");
        Path configuration = Files.writeString(
                directory.resolve("prometheus.yml"),
                Files.readString(FILES.resolve("prometheus.yml"))
                        .replaceFirst("targets: .*", "targets: " + Api.JSON.writeValueAsString(targets))
                        .replaceAll("_interval: .*", "_interval: 1s"));
        Files.copy(FILES.resolve("alerts.yml"), directory.resolve("alerts.yml"));
        Files.writeString(directory.resolve("key"), key + "\n");
        promtool("check", "config", "--lint-fatal", configuration.toString());
        String address = "127.0.0.1:" + Ports.any();
        ProcessBuilder command = new ProcessBuilder(
                program,
                "--config.file=" + configuration,
                "--storage.tsdb.path=" + directory.resolve("data"),
                "--web.listen-address=" + address);
        Prometheus started = new Prometheus(
                new Api(URI.create("http://" + address)),
                ChildProcess.start("Prometheus", command, directory.resolve("prometheus.log")));
        Api.eventually()
                .ignoreExceptions()
                .until(() -> started.api.get("/-/ready").status() == 200);
        return started;
    }

    /** Runs promtool, and fails with what it printed unless it is content. */
    static void promtool(String... arguments) throws IOException {
        ProcessBuilder command = new ProcessBuilder(arguments).redirectErrorStream(true);
        command.command().addFirst(Programs.require("promtool"));
        Process process = command.start();
        String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(printed).isZero();
    }

    /** Returns the series that an expression has now. */
    JsonNode query(String expression) {
        return api.get("/api/v1/query?query=" + URLEncoder.encode(expression, UTF_8))
                .ok()
                .at("/data/result");
    }

    /** Returns the names of the alerts that are pending or firing, as a regular expression for the state chooses. */
    List<String> alerts(String state) {
        return query("ALERTS{alertstate=~'" + state + "'}").findValuesAsString("alertname");
    }

    @Override
    public void close() {
        child.close();
    }
}
