package io.hakes.server.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.stage.StageTransport;
import io.hakes.gateway.backup.Backup;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.ApplicationContext;
import tools.jackson.databind.JsonNode;

/** Backups of live collections, moved between a standalone server and a cluster. */
@ExtendWith(Topology.Cleanup.class)
@Tag("slow")
class BackupTest {
    private static final int DIMENSION = 16;
    private static final int POINTS = 2500;
    private static final Map<String, ?> EVERYTHING =
            Map.of("include", List.of("vector", "metadata", "document"), "limit", 5000);

    private final List<TestCollection> restored = new ArrayList<>();

    @TempDir
    Path folder;

    @AfterEach
    void dropRestored() {
        restored.forEach(TestCollection::drop);
    }

    @Test
    void aBackupTakenUnderWritesRestoresIntoAClusterAndBack() throws Exception {
        TestCollection source = Topology.STANDALONE.collection(DIMENSION, "cosine");
        History history = new History(source);
        source.run("build");
        source.run(Map.of("type", "train", "samples", 300, "epochs", 1));
        source.post("/parameters/2/activate", null).ok();
        source.server()
                .get()
                .send("PATCH", source.path(), Map.of("targetRecall", 0.9))
                .ok();

        Path first = history.underWrites(() -> backup(source, "first"));
        Map<String, JsonNode> expected =
                history.asOf(BackupFile.read(first).manifest().get("sequence").asLong());
        TestCollection spread = restore(Topology.CLUSTER_BY_ID, first, "--policy", "ivf");
        Path second = backup(spread, "second");
        TestCollection back = restore(Topology.STANDALONE, second, "--policy", "id");
        TestCollection direct = restore(Topology.STANDALONE, first);

        assertThat(spread.describe().get("sharding").toString())
                .contains("ivf", "\"refineShards\":3", "\"filterGroups\":2");
        for (TestCollection copy : List.of(spread, back)) {
            assertThat(points(copy)).isEqualTo(expected);
            assertThat(settings(copy)).isEqualTo(settings(source));
            assertThat(parameters(copy)).isEqualTo(parameters(source)).contains("learned", "steps");
            assertThat(copy.server().get().get("/v1/jobs").text()).doesNotContain(copy.name());
        }
        assertThat(numbers(backup(back, "third"))).hasSize(3).containsExactlyElementsOf(numbers(first));
        assertThat(hits(back)).isEqualTo(hits(direct));
        spread.upsert(TestCollection.point("new", TestCollection.randomVector(new Random(1), DIMENSION)));
        assertThat(spread.nearest(1, TestCollection.randomVector(new Random(1), DIMENSION)))
                .containsExactly("new");
    }

    @Test
    @Tag("long")
    void aRestoredIndexFindsWhatTheOriginalFindsAndFillsItsShardsEvenly() {
        TestCollection source = Topology.STANDALONE.collection(DIMENSION, "l2");
        source.upsert(TestCollection.randomPoints(10_000, DIMENSION));
        source.run(Map.of("type", "build", "train", true));

        TestCollection copy =
                restore(Topology.CLUSTER_BY_ID, backup(source, "b"), "--policy", "ivf", "--filter-groups", "1");

        assertThat(hits(copy)).isEqualTo(hits(source));
        Api.eventually()
                .untilAsserted(() -> assertThat(copy.server()
                                .get()
                                .get("/v1/cluster")
                                .ok()
                                .get("nodes")
                                .valueStream()
                                .filter(node ->
                                        node.has("shard") && !node.get("shard").isNull())
                                .map(node -> node.get("points").asInt()))
                        .hasSize(3)
                        .allMatch(points -> points > 3000 && points < 3700));
    }

    @Test
    void everyShardIsReadAsOfOneWriteThoughItIsOverwrittenAndCompactedMeanwhile() throws IOException {
        Topology cluster = Topology.CLUSTER_BY_IVF_IN_TWO_GROUPS;
        TestCollection source = cluster.collection(DIMENSION, "l2");
        History history = new History(source);
        source.run("build");
        history.write();
        Map<String, JsonNode> before = points(source);
        ApplicationContext gateway = cluster.deployment().context("server");
        Backup backup = gateway.getBean(CollectionRouter.class)
                .withHead(source.name(), head -> Backup.at(head, gateway.getBean(StageTransport.class)))
                .block();

        IntStream.range(0, 5).forEach(_ -> history.write());
        source.run("checkpoint");
        assertThat(source.describe().at("/size/tombstones").asInt()).isZero();
        try (OutputStream out = Files.newOutputStream(folder.resolve("held"))) {
            backup.writeTo(out);
        }

        assertThat(points(restore(Topology.STANDALONE, folder.resolve("held"))))
                .isEqualTo(before)
                .isNotEqualTo(points(source));
    }

    @Test
    void awkwardValuesComeBackBitForBitAndSoDoesNothing() {
        TestCollection source = Topology.STANDALONE.collection(8, "l2");
        assertThat(restore(Topology.STANDALONE, backup(source, "empty")).count())
                .isZero();
        TransferTest.awkwardPoints().forEach(source::upsert);

        TestCollection copy = restore(Topology.STANDALONE, backup(source, "full"));

        assertThat(copy.scroll(EVERYTHING).toString())
                .isEqualTo(source.scroll(EVERYTHING).toString());
    }

    @Test
    @Tag("long")
    void aShapeThatTheClusterLacksIsRefusedAtOnce() {
        Path file = backup(Topology.STANDALONE.collection(2, "l2"), "b");

        Run.of(Topology.CLUSTER_BY_ID.api(), "restore", "wide", file, "--refine-shards", 4)
                .failsWith("no worker serves refine shard 3");

        Topology.CLUSTER_BY_ID.api().get("/v1/collections/wide").expect(404);
    }

    private Path backup(TestCollection collection, String name) {
        Path file = folder.resolve(name);
        Run.of(collection.server().get(), "backup", collection.name(), file).succeeds();
        return file;
    }

    private TestCollection restore(Topology topology, Path file, String... flags) {
        TestCollection copy = new TestCollection(topology::api, "restored-" + UUID.randomUUID());
        Run.of(
                        topology.api(),
                        Stream.concat(Stream.of("restore", copy.name(), file), Stream.of(flags))
                                .toArray())
                .succeeds();
        restored.add(copy);
        return copy;
    }

    private static Map<String, JsonNode> points(TestCollection collection) {
        return collection.scroll(EVERYTHING).stream()
                .collect(Collectors.toMap(point -> point.get("id").asString(), point -> point));
    }

    private static List<JsonNode> settings(TestCollection collection) {
        return Stream.of("dimension", "metric", "targetRecall", "index", "activeParameters")
                .map(collection.describe()::get)
                .toList();
    }

    private static String parameters(TestCollection collection) {
        return collection.server().get().get(collection.path() + "/parameters").text();
    }

    private static List<ByteBuffer> numbers(Path file) throws IOException {
        return BackupFile.read(file).parts().stream()
                .filter(part -> part.tag().matches("INSR|SRCH"))
                .map(part -> ByteBuffer.wrap(part.body()))
                .toList();
    }

    /** So few partitions miss much, and any other partitions would miss other points. */
    private static List<List<String>> hits(TestCollection collection) {
        Random random = new Random(7);
        return IntStream.range(0, 20)
                .mapToObj(_ -> TestCollection.ids(collection.search(Map.of(
                        "vector",
                        TestCollection.randomVector(random, DIMENSION),
                        "tuning",
                        Map.of("nprobe", 2, "candidates", 1000)))))
                .toList();
    }

    /** Writes batches that reach every shard, and remembers what the collection held after each. */
    private static final class History {
        private final TestCollection collection;
        private final Random random = new Random(1);
        private final Map<String, JsonNode> now = new HashMap<>();
        private final NavigableMap<Long, Map<String, JsonNode>> states = new TreeMap<>();

        History(TestCollection collection) {
            this.collection = collection;
            upsert(IntStream.range(0, POINTS).mapToObj(i -> "p" + i).toList());
        }

        void write() {
            upsert(someIds());
            List<String> changed = someIds();
            changed.forEach(id -> now.computeIfPresent(id, (_, point) -> {
                JsonNode copy = point.deepCopy();
                copy.withObjectProperty("metadata").put("changed", true);
                return copy;
            }));
            send(
                    "/points/update",
                    Map.of(
                            "points",
                            changed.stream()
                                    .map(id -> Map.of("id", id, "metadata", Map.of("changed", true)))
                                    .toList()));
            List<String> deleted = someIds();
            deleted.forEach(now::remove);
            send("/points/delete", Map.of("ids", deleted));
        }

        /** Writes from before the work starts until after it has ended. */
        <T> T underWrites(Supplier<T> work) {
            write();
            CompletableFuture<T> result = CompletableFuture.supplyAsync(work, Thread::startVirtualThread);
            while (!result.isDone()) {
                write();
            }
            write();
            return result.join();
        }

        Map<String, JsonNode> asOf(long sequence) {
            return states.floorEntry(sequence).getValue();
        }

        private List<String> someIds() {
            return random.ints(40, 0, POINTS).distinct().mapToObj(i -> "p" + i).toList();
        }

        private void upsert(List<String> ids) {
            List<Map<String, Object>> points = ids.stream()
                    .map(id -> Map.of(
                            "id",
                            id,
                            "vector",
                            TestCollection.randomVector(random, DIMENSION),
                            "metadata",
                            Map.of("batch", states.size()),
                            "document",
                            "about " + id))
                    .toList();
            Api.JSON
                    .readTree(Api.JSON.writeValueAsString(points))
                    .forEach(point -> now.put(point.get("id").asString(), point));
            send("/points", Map.of("points", points));
        }

        private void send(String route, Map<String, ?> body) {
            states.put(collection.post(route, body).ok().get("sequence").asLong(), Map.copyOf(now));
        }
    }
}
