package io.hakes.server;

import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomVector;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class CrashTest {
    private static final int BATCH = 50;
    private static final int DIMENSION = 64;
    private static final int WRITERS = 3;

    @TempDir
    Path directory;

    /** Checkpoints are small here, so that the kills also fall among checkpoints and trims. */
    @Test
    void aKilledServerComesBackWithEveryAcknowledgedBatchAndNoPartOfAnother() throws IOException {
        Set<Integer> acknowledged = ConcurrentHashMap.newKeySet();
        AtomicInteger batches = new AtomicInteger();
        for (int life = 0; life < 3; life++) {
            try (ServerProcess server = serve("life" + life, "--hakes.checkpoint.size=200KB", "--hakes.log-limit=4MB");
                    ExecutorService writers = Executors.newCachedThreadPool()) {
                Api api = server.api();
                api.awaitReady();
                TestCollection c = new TestCollection(() -> api, "crash");
                api.put(
                                c.path(),
                                Map.of("dimension", DIMENSION, "metric", "l2", "index", Map.of("buildThreshold", 500)))
                        .expect(life == 0 ? 201 : 200);

                Map<Integer, Long> sizes = c.scroll(Map.of("limit", 5000)).stream()
                        .collect(Collectors.groupingBy(
                                point -> point.at("/metadata/batch").asInt(), Collectors.counting()));
                assertThat(sizes.keySet().containsAll(acknowledged)).isTrue();
                assertThat(sizes.values()).allMatch(size -> size == BATCH);

                int goal = life == 2 ? 0 : acknowledged.size() + 60;
                for (int writer = 0; goal > 0 && writer < WRITERS; writer++) {
                    writers.execute(() -> load(c, batches, acknowledged));
                }
                try {
                    Api.eventually().until(() -> acknowledged.size() >= goal);
                } finally {
                    server.close();
                }
            }
        }
    }

    @Test
    void aSecondServerOnTheSameDirectoryOrPortIsRefusedInOneLine() throws IOException {
        try (ServerProcess first = serve("first")) {
            Api api = first.api();
            try (ServerProcess second = serve("second")) {
                assertThat(second.exitStatus()).isEqualTo(1);
                assertThat(second.lines())
                        .containsExactly("hakes: " + directory.resolve("data") + " is in use by another process");
            }
            Map<String, String> variables = Map.of(
                    "HAKES_PORT",
                    "" + api.base().getPort(),
                    "HAKES_DATA",
                    directory.resolve("other").toString());
            try (ServerProcess third = ServerProcess.start(
                    directory.resolve("third"), List.of("-XX:TieredStopAtLevel=1"), variables, "serve")) {
                assertThat(third.exitStatus()).isEqualTo(1);
                assertThat(third.lines().getLast())
                        .startsWith("hakes: port " + api.base().getPort() + " is already in use");
            }
            api.awaitReady();
        }
    }

    private ServerProcess serve(String name, String... more) throws IOException {
        Stream<String> command = Stream.of(
                "serve", "--port", "0", "--data", directory.resolve("data").toString());
        return ServerProcess.start(
                directory.resolve(name), Stream.concat(command, Stream.of(more)).toArray(String[]::new));
    }

    /** Writes until the server dies. */
    private static void load(TestCollection c, AtomicInteger batches, Set<Integer> acknowledged) {
        try {
            while (true) {
                int batch = batches.getAndIncrement();
                Random random = new Random(batch);
                c.upsert(IntStream.range(0, BATCH)
                        .mapToObj(i -> point(batch + "/" + i, randomVector(random, DIMENSION), Map.of("batch", batch)))
                        .toList());
                acknowledged.add(batch);
            }
        } catch (UncheckedIOException killed) {
            return;
        }
    }
}
