package io.hakes.server.cluster;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ClusterCommandTest {
    private static final List<String> QUICK_START = List.of("-XX:TieredStopAtLevel=1");

    @TempDir
    Path directory;

    @Test
    void itServesWithNoRedisInstalledAndStopsEverythingOnSigterm() throws IOException {
        Map<String, String> variables = Map.of("PATH", pathWithoutRedis(), "HAKES_FILTERS", "1");
        try (ServerProcess cluster = cluster("run", variables, "--port=0", "--refines=1")) {
            Api api = ready(cluster);
            TestCollection c = TestCollection.create(() -> api, 8, "l2", Map.of());
            c.upsert(randomPoints(20, 8));
            assertThat(c.nearest(5, new float[8])).hasSize(5);
            assertThat(api.get("/v1/cluster").ok().get("nodes")).hasSize(3);
            assertThat(data().resolve("redis/redis.log")).content().contains("version=6.2");
            assertThat(data().resolve("logs/filter-0.log")).content().contains("listening on");

            List<ProcessHandle> children = cluster.process().children().toList();
            cluster.process().destroy();
            assertThat(cluster.exitStatus()).isEqualTo(143);
            assertThat(cluster.lines().getLast()).startsWith("The cluster is ready");
            awaitGone(children);
        }
    }

    @Test
    @Tag("long")
    void whenItIsKilledItsProcessesStopAndItRestartsOnTheSameData() throws IOException {
        String name;
        List<ProcessHandle> children;
        try (ServerProcess cluster = cluster("first", Map.of(), "--port=0")) {
            Api api = ready(cluster);
            TestCollection c = TestCollection.create(() -> api, 8, "l2", Map.of());
            c.upsert(randomPoints(200, 8));
            name = c.name();
            try (ServerProcess second = cluster("second", Map.of(), "--port=0")) {
                assertThat(second.exitStatus()).isEqualTo(1);
                assertThat(second.lines()).containsExactly("hakes: " + data() + " is in use by another process");
            }
            children = cluster.process().children().toList();
        }
        awaitGone(children);

        try (ServerProcess cluster = cluster("third", Map.of(), "--port=0")) {
            Api api = ready(cluster);
            TestCollection c = new TestCollection(() -> api, name);
            assertThat(c.scroll(Map.of())).hasSize(200);
            assertThat(api.get("/v1/cluster").ok().get("nodes").valueStream())
                    .filteredOn(node -> !node.get("role").asString().equals("gateway"))
                    .hasSize(4);

            kill(cluster, "filter-1");
            Api.eventually().until(() -> cluster.lines().getLast().startsWith("filter-1 exited with status 137"));
            assertThat(c.nearest(5, new float[8])).hasSize(5);

            children = cluster.process().children().toList();
            kill(cluster, "Redis");
            assertThat(cluster.exitStatus()).isEqualTo(1);
            assertThat(cluster.lines().getLast()).startsWith("hakes: Redis exited with status 137");
            awaitGone(children);
        }
    }

    @Test
    void aTakenPortIsRefusedBeforeAnythingStarts() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                ServerProcess cluster = cluster("run", Map.of(), "--port=" + taken.getLocalPort())) {
            assertThat(cluster.exitStatus()).isEqualTo(1);
            assertThat(cluster.lines().getLast()).startsWith("hakes: port " + taken.getLocalPort() + " cannot be used");
            assertThat(data().resolve("redis")).doesNotExist();
        }
    }

    @Test
    void theBundledRedisRefusesDataThatItWouldOverlook() throws IOException {
        Files.createDirectories(directory.resolve("appendonlydir"));
        assertThatIOException()
                .isThrownBy(() -> LocalRedis.startBundled(directory, Ports.any()))
                .withMessageContaining("Redis 7 or newer");
    }

    @Test
    void aProcessThatFailsToStartIsQuoted() {
        assertThatIOException()
                .isThrownBy(() -> LocalRedis.start(directory, Ports.any(), "--no-such-setting", "1"))
                .withMessageContainingAll("Redis did not start: Bad directive", "redis.log");
    }

    private Path data() {
        return directory.resolve("the data");
    }

    private ServerProcess cluster(String run, Map<String, String> variables, String... flags) throws IOException {
        String[] arguments = Stream.concat(Stream.of("cluster", "--data=" + data()), Stream.of(flags))
                .toArray(String[]::new);
        return ServerProcess.start(directory.resolve(run), QUICK_START, variables, arguments);
    }

    /** The bundled Redis is chosen by asking {@code uname}, so that much stays on the path. */
    private String pathWithoutRedis() throws IOException {
        Path uname = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, "uname"))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow();
        Path folder = Files.createDirectory(directory.resolve("bin"));
        Files.createSymbolicLink(folder.resolve("uname"), uname);
        return folder.toString();
    }

    private static Api ready(ServerProcess cluster) {
        return new Api(URI.create(printed(cluster, "ready on (\\S+);")));
    }

    private static void kill(ServerProcess cluster, String name) {
        long pid = Long.parseLong(printed(cluster, name + " .* pid (\\d+)"));
        ProcessHandle.of(pid).orElseThrow().destroyForcibly();
    }

    private static String printed(ServerProcess cluster, String pattern) {
        return Api.eventually()
                .failFast(() -> assertThat(cluster.process().isAlive())
                        .as(cluster.lines().toString())
                        .isTrue())
                .until(
                        () -> Pattern.compile(pattern)
                                .matcher(Files.readString(cluster.output()))
                                .results()
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow()
                .group(1);
    }

    /** An orphan that has exited counts as alive until it is reaped, but it no longer has a command. */
    private static void awaitGone(List<ProcessHandle> processes) {
        assertThat(processes).hasSizeGreaterThanOrEqualTo(4);
        Api.eventually()
                .untilAsserted(() -> assertThat(processes)
                        .noneMatch(
                                each -> each.isAlive() && each.info().command().isPresent()));
    }
}
