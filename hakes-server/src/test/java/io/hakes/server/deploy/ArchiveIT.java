package io.hakes.server.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.cluster.ChildProcess;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Uses the archive as a user would: outside the checkout, in a path with a space, through a chain of links. */
@Tag("slow")
class ArchiveIT {
    @TempDir
    static Path directory;

    private static Archive archive;
    private static String hakes;

    @BeforeAll
    static void install() throws IOException {
        archive = Archive.unpack(directory.resolve("my programs"));
        Path relative = Files.createSymbolicLink(directory.resolve("link"), directory.relativize(archive.launcher()));
        Path bin = Files.createDirectory(directory.resolve("my bin"));
        hakes = Files.createSymbolicLink(bin.resolve("hakes"), relative).toString();
    }

    @Test
    void itServesImportsAndSearches() throws IOException {
        ProcessBuilder serve = Archive.command(directory, hakes, "serve", "--port", "0", "--data", "my data");
        serve.environment().put("LOGGING_FILE_NAME", "my.log");
        // The quick compiler alone would get the scalar kernels.
        serve.environment().remove("HAKES_JAVA_OPTS");
        try (ChildProcess server = ChildProcess.start("server", serve, directory.resolve("server.log"))) {
            Api api = new ServerProcess(server.process(), server.log()).api();
            api.awaitReady();
            TestCollection c = TestCollection.create(() -> api, 2, "l2", Map.of());
            Files.writeString(directory.resolve("my points.csv"), "id,v0,v1\nnear,1,1\nfar,9,9\n");
            assertThat(run(
                                    hakes,
                                    "import",
                                    c.name(),
                                    "my points.csv",
                                    "--url",
                                    api.base().toString())
                            .ok())
                    .contains("Imported 2 rows")
                    .doesNotContain("WARNING");

            assertThat(c.nearest(2, 0, 0)).containsExactly("near", "far");
            assertThat(api.get("/v1/cluster").ok().get("kernel").asString()).startsWith("vector");
            assertThat(directory.resolve("my data")).isNotEmptyDirectory();
            assertThat(directory.resolve("my.log"))
                    .content()
                    .contains("HAKES " + Archive.VERSION, "io.hakes.core.app.LifecycleLog : Keys are off")
                    .doesNotContainPattern("\\[ *]");
            assertThat(server.process().info().command().orElseThrow()).endsWith("java");

            assertThat(api.get("/v1/embedders").ok().get("embedders")).isEmpty();
            api.put("/v1/collections/notes", Map.of("embedder", "local"))
                    .isProblem(400, "invalid_request", "not in this archive", "-local.tar");
        }
    }

    @Test
    void itHasNoModelAndNoneOfItsNativeLibraries() {
        assertThat(archive.home().resolve("lib").toFile().list())
                .contains("hakes-server.jar")
                .noneMatch(name -> name.matches("(onnxruntime|tokenizers|jna|langchain4j)-.*"));
    }

    @Test
    void theSecondArchiveRunsTheCommandsOfTheReadme() throws IOException {
        Archive local = Archive.unpack(directory.resolve("with a model"), "-local.tar");
        String commands = Pattern.compile("(?s)```sh\n(curl .*?)```")
                .matcher(Files.readString(local.home().resolve("README.md")))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        ProcessBuilder serve =
                Archive.command(directory, local.launcher().toString(), "serve", "--port", "0", "--data", "texts");
        try (ChildProcess server = ChildProcess.start("server", serve, directory.resolve("local.log"))) {
            Api api = new ServerProcess(server.process(), server.log()).api();
            api.awaitReady();
            String script = commands.replace("localhost:8080", api.base().toString());
            assertThat(run("sh", "-ec", script.replace("curl ", "curl -sS --fail-with-body "))
                            .ok())
                    .contains("\"upserted\":2", "{\"hits\":[{\"id\":\"vet\"");
        }
    }

    @Test
    @Tag("long")
    void theReadKeyExportsAndBacksUpAndTheFullKeyImportsAndRestores() throws IOException {
        ProcessBuilder serve = Archive.command(directory, hakes, "serve", "--port", "0", "--data", "locked data");
        serve.environment().putAll(Map.of("HAKES_API_KEY", "full-7", "HAKES_READ_KEY", "read-7"));
        try (ChildProcess server = ChildProcess.start("server", serve, directory.resolve("locked.log"))) {
            Api api = new ServerProcess(server.process(), server.log()).api();
            api.awaitReady();
            Map<String, String> full = Map.of("HAKES_URL", api.base().toString(), "HAKES_API_KEY", "full-7");
            Map<String, String> read = Map.of("HAKES_URL", api.base().toString(), "HAKES_READ_KEY", "read-7");
            String parquet = Path.of("../hakes-transfer/src/test/resources/samples/polars-zstd.parquet")
                    .toAbsolutePath()
                    .toString();

            run(full, "import", "c", parquet).ok();
            assertThat(run(read, "import", "c", parquet).text())
                    .containsPattern("hakes: this key does not allow this call: it has read access, and the call needs"
                            + " \\w+; set HAKES_API_KEY");
            assertThat(run(read, "export", "c", "c.jsonl").ok()).contains("Exported 3 points");
            assertThat(run(read, "backup", "c", "my backup").ok()).contains("Backed up 3 points");
            assertThat(run(read, "restore", "d", "my backup").text())
                    .contains("hakes: this key does not allow this call");
            assertThat(run(full, "restore", "d", "my backup").ok()).contains("Restored 3 points");
        }
    }

    @Test
    void itKnowsItsVersionAndCarriesItsLicence() throws IOException {
        assertThat(run(hakes, "--version").ok()).isEqualTo("hakes " + Archive.VERSION + "\n");
        assertThat(archive.home().resolve("LICENSE")).content().contains("Apache License");
    }

    @ParameterizedTest
    @CsvSource({
        "HAKES_JAVA_OPTS, -XX:ActiveProcessorCount=1, G1",
        "HAKES_JAVA_OPTS, -XX:+UseParallelGC, Parallel",
        "JAVA_TOOL_OPTIONS, -XX:+UseSerialGC, Serial"
    })
    void aServerGetsG1EvenOnASmallMachineUnlessAnotherCollectorIsChosen(String variable, String flag, String collector)
            throws IOException {
        assertThat(run(Map.of(variable, flag + " -Xlog:gc"), "serve", "--version")
                        .ok())
                .contains("Using " + collector);
    }

    @Test
    void aCommandThatNeedsTheSourcesSaysSo() throws IOException {
        assertThat(run(hakes, "demo"))
                .isEqualTo(new Archive.Outcome(1, "hakes: demo needs the sources: run ./hakes demo in a checkout\n"));
    }

    @Test
    void bashCompletesCommandsAndFlags() throws IOException {
        String script = """
                eval "$("$0" completion)"
                compopt() { :; } # It works only under a terminal's Tab key.
                try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); COMP_LINE="$*"; _complete_hakes; echo $COMPREPLY; }
                try hakes clu
                try hakes cluster --ref
                """;
        assertThat(run("bash", "-c", script, hakes).ok().lines()).containsExactly("cluster", "--refines");
    }

    private static Archive.Outcome run(Map<String, String> environment, String... arguments) throws IOException {
        ProcessBuilder command = Archive.command(directory, hakes);
        command.command().addAll(List.of(arguments));
        command.environment().putAll(environment);
        return Archive.run(command);
    }

    private static Archive.Outcome run(String... words) throws IOException {
        return Archive.run(Archive.command(directory, words));
    }
}
