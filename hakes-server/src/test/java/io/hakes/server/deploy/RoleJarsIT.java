package io.hakes.server.deploy;

import static io.hakes.server.harness.TestCollection.ids;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.cluster.ChildProcess;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.TestRedis;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the jars of the gateway and the two workers as docs/deploy.md says, with no other class path. */
@Tag("slow")
class RoleJarsIT {
    private static final String GATEWAY = "hakes-gateway";
    private static final String FILTER = "hakes-filter-service";
    private static final String REFINE = "hakes-refine-service";
    private static final Path STATIC = Path.of("../hakes-admin-ui/src/main/resources/static");

    private static TestRedis redis;

    @TempDir
    Path directory;

    @BeforeAll
    static void startRedis(@TempDir Path data) throws IOException {
        redis = TestRedis.start(data);
    }

    @AfterAll
    static void stopRedis() {
        redis.close();
    }

    @Test
    void theThreeJarsFormAClusterThatWritesSearchesAndServesTheConsole() throws IOException {
        try (ChildProcess filter = start(FILTER, redis.url(), 0);
                ChildProcess refine = start(REFINE, redis.url(), 0);
                ChildProcess gateway = start(GATEWAY, redis.url(), 0)) {
            for (ChildProcess node : List.of(filter, refine, gateway)) {
                api(node).awaitReady();
                assertThat(node.log())
                        .content()
                        .contains("HAKES " + Archive.VERSION + " has started")
                        .containsPattern("the vector-\\d+ kernel");
            }
            Api api = api(gateway);
            Api.eventually()
                    .until(() -> api.get("/v1/cluster").ok().get("nodes").size() == 3);

            TestCollection c = TestCollection.create(
                    () -> api, Map.of("dimension", 2, "metric", "l2", "text", Map.of("language", "english")), Map.of());
            c.upsert(List.of(
                    Map.of("id", "near", "vector", List.of(1, 1), "document", "sleeping cats"),
                    Map.of("id", "far", "vector", List.of(9, 9), "document", "running dogs")));
            assertThat(c.nearest(2, 0, 0)).containsExactly("near", "far");
            assertThat(ids(c.search(Map.of("text", "dog")))).containsExactly("far");

            for (Map.Entry<String, String> file : Map.of("/", "index.html", "/console/main.js", "console/main.js")
                    .entrySet()) {
                assertThat(api.get(file.getKey()).text()).isEqualTo(Files.readString(STATIC.resolve(file.getValue())));
            }
            assertThat(api.get("/v3/api-docs").ok().get("paths")).isNotEmpty();
            assertThat(api.get("/v1/embedders").ok().get("embedders")).isEmpty();
        }
    }

    @Test
    void theGatewayHasNoModelAndNoneOfItsNativeLibraries() throws IOException {
        try (ZipFile jar = new ZipFile(jar(GATEWAY).toFile())) {
            assertThat(jar.stream().map(ZipEntry::getName))
                    .anyMatch(name -> name.startsWith("BOOT-INF/lib/hakes-core-"))
                    .noneMatch(name -> name.matches("BOOT-INF/lib/(onnxruntime|tokenizers|api|jna|langchain4j)-.*"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {GATEWAY, FILTER, REFINE})
    void aJarWhosePortIsTakenSaysSoAndExits(String module) throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            assertThat(failureOf(module, redis.url(), taken.getLocalPort()))
                    .containsIgnoringCase("port " + taken.getLocalPort())
                    .contains("already in use");
        }
    }

    @Test
    void aJarWithAWrongRedisUrlSaysSoWithoutItsPassword() throws IOException {
        assertThat(failureOf(FILTER, redis.url().replace("redis://", "http://:hunter2@"), 0))
                .contains("expected redis")
                .doesNotContain("hunter2");
    }

    private String failureOf(String module, String redisUrl, int port) throws IOException {
        try (ChildProcess node = start(module, redisUrl, port)) {
            assertThat(new ServerProcess(node.process(), node.log()).exitStatus())
                    .isOne();
            return Files.readString(node.log());
        }
    }

    private ChildProcess start(String module, String redisUrl, int port) throws IOException {
        ProcessBuilder command = Archive.command(
                directory,
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules",
                "jdk.incubator.vector",
                "-jar",
                jar(module).toString(),
                "--hakes.redis=" + redisUrl,
                "--hakes.port=" + port,
                "--hakes.data=" + module);
        return ChildProcess.start(module, command, directory.resolve(module + ".log"));
    }

    private static Path jar(String module) {
        return Path.of("..", module, "target", module + "-" + Archive.VERSION + "-exec.jar")
                .toAbsolutePath();
    }

    private static Api api(ChildProcess node) {
        return new ServerProcess(node.process(), node.log()).api();
    }
}
