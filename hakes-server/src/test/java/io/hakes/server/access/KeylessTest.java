package io.hakes.server.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.error.HakesException;
import io.hakes.server.Standalone;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Topology;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(Topology.Cleanup.class)
class KeylessTest {
    @TempDir
    Path directory;

    /** Each is refused before anything listens. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0.0.0.0   | --hakes.api-key=                 | pass --insecure
            ''        | --hakes.insecure=false           | pass --insecure
            127.0.0.1 | --hakes.read-key=secret          | also needs HAKES_API_KEY
            127.0.0.1 | --hakes.api-key=top secret       | no spaces
            127.0.0.1 | --hakes.api-key-file=absent      | hakes.api-key-file cannot be read
            """)
    void aServerThatWouldBeOpenByMistakeDoesNotStart(String host, String setting, String cause) {
        assertThatThrownBy(() -> Standalone.start(host, 0, directory, setting).close())
                .satisfies(error -> assertThat(HakesException.describe(error))
                        .contains(cause)
                        .doesNotContain("secret"));
    }

    @Test
    void aKeyMayComeFromAFileAsAnEditorSavedIt() throws IOException {
        Path file = Files.writeString(directory.resolve("key"), "\uFEFFfrom-a-file\r\n");
        try (Standalone server =
                Standalone.start("127.0.0.1", 0, directory.resolve("data"), "--hakes.api-key-file=" + file)) {
            new Api(server.uri()).get("/v1/cluster").isProblem(401, "unauthorized", "Bearer");
            new Api(server.uri()).withKey("from-a-file").get("/v1/cluster").ok();
        }
    }

    @Test
    void aPageOfAnotherOriginCannotUseAServerWithoutAKey() throws IOException {
        Api api = Topology.STANDALONE.api();
        for (String origin : List.of("https://example.com", "null", "http://127.0.0.1:1")) {
            api.send("POST", "/v1/collections/x/parameters/1/activate", null, "Origin", origin)
                    .isProblem(403, "forbidden", "Origin");
        }
        api.send("GET", "/v1/cluster", null, "Origin", api.base().toString()).ok();
        assertThat(statusWithHost(api, "rebound.example")).isEqualTo("403");
        assertThat(statusWithHost(api, "127.0.0.1.example:80")).isEqualTo("403");
        assertThat(statusWithHost(api, "[::1]:8080")).isEqualTo("200");
        assertThat(statusWithHost(api, "LocalHost")).isEqualTo("200");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/", "/v1/cluster", "/v1/nothing"})
    void everyAnswerKeepsABrowserFromStoringFramingOrGuessingAtIt(String path) {
        assertThat(Topology.STANDALONE.api().get(path).headers().map())
                .containsEntry("cache-control", List.of("no-cache, no-store, max-age=0, must-revalidate"))
                .containsEntry("x-content-type-options", List.of("nosniff"))
                .containsEntry("x-frame-options", List.of("DENY"))
                .containsEntry("referrer-policy", List.of("no-referrer"))
                .hasEntrySatisfying(
                        "content-security-policy",
                        policy -> assertThat(policy.getFirst()).startsWith("default-src 'none'; script-src 'self';"));
    }

    private static String statusWithHost(Api api, String host) throws IOException {
        try (Socket socket = new Socket(api.base().getHost(), api.base().getPort())) {
            socket.getOutputStream()
                    .write(("GET /v1/cluster HTTP/1.1\r\nHost: " + host + "\r\n\r\n").getBytes(StandardCharsets.UTF_8));
            return new String(socket.getInputStream().readNBytes(12), StandardCharsets.UTF_8).substring(9);
        }
    }
}
