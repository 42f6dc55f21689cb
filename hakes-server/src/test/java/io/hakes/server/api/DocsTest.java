package io.hakes.server.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.Topology;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Holds the API's documentation to the running server. */
@ExtendWith(Topology.Cleanup.class)
class DocsTest {
    private static final Path DOCS = Path.of("..", "docs");

    private final Api api = Topology.STANDALONE.api();

    @Test
    void theCopyOfTheOpenApiDocumentIsCurrent() throws IOException {
        String served = api.get("/v3/api-docs.yaml").text();
        Path fresh = Files.writeString(Path.of("target", "openapi.yaml"), served);
        assertThat(DOCS.resolve("openapi.yaml"))
                .as("if the change is meant, copy %s over it", fresh.toAbsolutePath())
                .hasContent(served);
    }

    @Test
    void everyOperationAndFieldIsDescribedAndNothingElseIs() {
        JsonNode document = api.get("/v3/api-docs").ok();
        assertThat(document.get("paths").valueStream().flatMap(JsonNode::valueStream))
                .allMatch(operation -> operation.has("summary") && operation.has("operationId"));
        document.at("/components/schemas").forEachEntry((name, schema) -> {
            assertThat(schema.has("type") || schema.has("oneOf")).as(name).isTrue();
            schema.path("properties")
                    .forEachEntry((field, property) -> assertThat(
                                    property.has("$ref") || (property.has("description") && property.has("type")))
                            .as(name + "." + field)
                            .isTrue());
        });
        assertThat(document.findValuesAsString("$ref"))
                .allMatch(reference -> document.at(reference.substring(1)).isObject());
    }

    @Test
    void everyExampleOfARequestIsAccepted(@TempDir Path directory) {
        try (Deployment server = Deployment.standalone(directory, "--hakes.api-key=docs-7")) {
            sendEveryExample(server.api());
        }
    }

    private static void sendEveryExample(Api api) {
        JsonNode document = api.get("/v3/api-docs").ok();
        api.put("/v1/collections/notes", document.at("/components/schemas/CreateCollectionRequest/example"))
                .expect(201);
        try {
            document.get("paths")
                    .forEachEntry((path, operations) -> operations.forEachEntry((method, operation) -> {
                        if (operation.at("/requestBody/content").has("application/json")) {
                            api.post(
                                            "/v1/collections/notes/points",
                                            document.at("/components/schemas/UpsertRequest/example"))
                                    .ok();
                            JsonNode example = document.at(operation
                                            .findValue("requestBody")
                                            .findValue("$ref")
                                            .asString()
                                            .substring(1))
                                    .get("example");
                            Api.Reply reply = api.send(
                                    method.toUpperCase(Locale.ROOT),
                                    path.replace("{name}", "notes").replace("{alias}", "current"),
                                    example);
                            assertThat(reply.status()).as(path + reply.text()).isBetween(200, 202);
                        }
                    }));
        } finally {
            api.delete("/v1/collections/notes");
        }
    }

    @Test
    void swaggerUiIsServedFromHere() {
        String page =
                api.get("/swagger-ui.html").headers().firstValue("Location").orElseThrow();
        assertThat(Pattern.compile("(?:src|href)=\"([^\"]+)\"")
                        .matcher(api.get(page).text())
                        .results()
                        .map(link -> URI.create(page).resolve(link.group(1))))
                .hasSizeGreaterThan(3)
                .allSatisfy(link -> assertThat(
                                link.isAbsolute() ? 0 : api.get(link.toString()).status())
                        .as("%s", link)
                        .isEqualTo(200));
    }

    /** In the tour, a comment line after a command is what it prints; "..." in one stands for anything. */
    @Test
    void theTourPrintsWhatItSays() throws Exception {
        String script = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(DOCS.resolve("api.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
        Process shell = new ProcessBuilder(
                        "sh",
                        "-ec",
                        script.replace("http://127.0.0.1:8080", api.base().toString()))
                .redirectErrorStream(true)
                .start();
        List<String> printed = new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                .lines()
                .filter(line -> !line.isBlank())
                .toList();
        assertThat(shell.waitFor()).as("%s", printed).isZero();
        List<String> promised = script.lines()
                .filter(line -> line.startsWith("# "))
                .map(line -> line.substring(2))
                .toList();
        assertThat(printed)
                .hasSizeGreaterThan(10)
                .zipSatisfy(
                        promised,
                        (line, promise) ->
                                assertThat(line).matches(Pattern.quote(promise).replace("...", "\\E.*\\Q")));
    }
}
