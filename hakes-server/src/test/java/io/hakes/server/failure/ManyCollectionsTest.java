package io.hakes.server.failure;

import static io.hakes.server.harness.Api.eventually;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.fault.Damage;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A standalone server with so many collections that it opens them only when they are used. */
@Tag("slow")
class ManyCollectionsTest {
    private static final int DIMENSION = 384;

    @TempDir
    Path directory;

    private Api api;

    @Test
    @Tag("long")
    void aThousandFitInASmallHeapHoldNothingWhenIdleAndOutliveAKill() throws IOException {
        List<TestCollection> collections;
        try (ServerProcess server = serve("first")) {
            collections =
                    IntStream.range(0, 1000).parallel().mapToObj(_ -> filled()).toList();
            eventually().untilAsserted(() -> assertThat(metrics()).doesNotContain("collection=\""));
            eventually().until(() -> metric("jvm_threads_live_threads") < 100);
            collections.subList(0, 100).forEach(c -> c.upsert(point("late", new float[DIMENSION])));
            assertLogsNoProblem(server);
        }
        try (ServerProcess server = serve("second")) {
            assertThat(api.get("/v1/collections").ok().get("collections"))
                    .hasSize(1000)
                    .filteredOn(each -> each.get("count").asLong() == 20)
                    .hasSize(900);
            assertThat(collections.subList(0, 100))
                    .allSatisfy(
                            c -> assertThat(c.nearest(1, new float[DIMENSION])).containsExactly("late"));
            eventually()
                    .untilAsserted(() -> assertThat(api.get("/v1/cluster").ok().findValuesAsString("points"))
                            .containsExactly("0", "20100", "20100"));
            assertLogsNoProblem(server);
        }
    }

    /** With two collections every log is opened at the start, and with seventy none is. */
    @ParameterizedTest
    @CsvSource({"2, log", "2, refine", "70, log", "70, refine"})
    void aDamagedCollectionIsReportedAndTheServerIsReadyForTheOthers(int count, String folder) throws IOException {
        try (Deployment server = Deployment.standalone(directory)) {
            api = server.api();
            TestCollection damaged = filled();
            damaged.run("checkpoint");
            Path data = server.data("server");
            eventually()
                    .until(() -> Damage.files(data.resolve("log")).stream()
                            .noneMatch(file -> file.toString().endsWith("0001.log")));
            Path file = Damage.files(data.resolve(folder)).stream()
                    .filter(each -> each.toString().endsWith(".log") || each.endsWith("checkpoint"))
                    .findFirst()
                    .orElseThrow();
            List<TestCollection> others = Stream.generate(() -> TestCollection.create(() -> api, 1, "l2", Map.of()))
                    .limit(count - 1)
                    .toList();
            others.getLast().upsert(point("a", 1));
            server.stop("server");
            Damage.flip(file, 70, 0);
            server.start("server");
            api = server.api();

            damaged.post("/search", Map.of("vector", new float[DIMENSION]))
                    .isProblem(503, "unavailable", file + " is corrupt");
            eventually()
                    .untilAsserted(() -> assertThat(api.get("/v1/cluster").ok().findValuesAsString("problem"))
                            .anyMatch(problem -> problem.contains(file + " is corrupt")));
            server.awaitReady();
            assertThat(others.getLast().nearest(1, 0)).containsExactly("a");

            damaged.drop();
            eventually()
                    .untilAsserted(() -> assertThat(api.get("/v1/cluster").ok().findValuesAsString("problem"))
                            .isEmpty());
        }
    }

    private ServerProcess serve(String name) throws IOException {
        ServerProcess server = ServerProcess.start(
                directory.resolve(name + ".out"),
                List.of("-Xmx256m", "-XX:TieredStopAtLevel=1"),
                Map.of(),
                "serve",
                "--port=0",
                "--data=" + directory.resolve("data"),
                "--hakes.idle-timeout=3s");
        api = server.api();
        api.awaitReady();
        return server;
    }

    /** The server runs without the optimising compiler, and must warn of that alone. */
    private static void assertLogsNoProblem(ServerProcess server) throws IOException {
        assertThat(server.lines())
                .filteredOn(line -> line.contains("ERROR") || line.contains("WARN"))
                .singleElement()
                .asString()
                .contains("Using scalar kernels");
    }

    private TestCollection filled() {
        TestCollection c = TestCollection.create(() -> api, DIMENSION, "l2", Map.of());
        c.upsert(randomPoints(20, DIMENSION));
        return c;
    }

    private String metrics() {
        return api.get("/actuator/prometheus").text();
    }

    private double metric(String name) {
        return metrics()
                .lines()
                .filter(line -> line.startsWith(name))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .findFirst()
                .orElseThrow();
    }
}
