package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogHead;
import io.hakes.index.Metric;
import io.hakes.index.embedded.BuildOptions;
import io.hakes.index.embedded.HakesIndex;
import io.hakes.index.embedded.IndexOptions;
import io.hakes.index.embedded.Point;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.TestRedis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/**
 * Writes this release's {@link Fixture} to target/fixture. A server runs twice: once until all is in checkpoints and
 * the log is trimmed, and again for writes that stay in the log. So neither can stand in for the other.
 */
@Tag("long")
class FixtureWriterTest {
    private static final int TRAINED = 400;
    private static final int FEW = 60;
    private static final List<String> WORKERS = List.of("filter0", "refine0", "refine1");
    private static final Map<String, ?> BUILD = Map.of("type", "build", "reducedDimension", 8, "partitions", 8);

    private final Fixture fixture = new Fixture(Path.of("target", "fixture"));
    private Deployment running;

    @Test
    void everyKindOfStoredDataIsWritten(@TempDir Path scratch) throws IOException {
        FileSystemUtils.deleteRecursively(fixture.directory());
        Files.createDirectories(fixture.answers("any").getParent());
        writeStandalone(scratch.resolve("standalone"));
        writeCluster(scratch.resolve("cluster"));
        writeEmbedded();
        writeEmbeddedWithLog(scratch.resolve("logged"));
        for (Path lock : filesIn(fixture.directory(), "lock")) {
            Files.delete(lock);
        }
    }

    private void writeStandalone(Path directory) throws IOException {
        Function<String, Deployment> start = setting -> Deployment.standalone(directory, setting);
        List<History> histories = writeCheckpoints(start, "cosine", Map.of());
        try (Deployment server = running = start.apply(Fixture.UNSAMPLED)) {
            writeLog(histories);
            record("standalone", histories);
            fixture.transfer("backup", server.api());
            assertLogIsAhead(histories.size());
        }
        FileSystemUtils.copyRecursively(running.data("server"), fixture.standalone());
    }

    private void writeCluster(Path directory) throws IOException {
        try (TestRedis redis = TestRedis.start(directory.resolve("redis"))) {
            Function<String, Deployment> start =
                    setting -> Deployment.cluster(directory, new TestRedis(redis.url(), () -> {}), 1, 2, setting);
            List<History> histories = new ArrayList<>(writeCheckpoints(start, "l2", Map.of("policy", "ivf")));
            String replayed;
            try (Deployment _ = running = start.apply(Fixture.UNSAMPLED)) {
                writeLog(histories);
                assertLogIsAhead(histories.size());
                histories.add(writeWholeLog());
                replayed = catalog().resolve("replayed").orElseThrow();
                record("cluster", histories);
            }
            RedisDump dump = RedisDump.of(redis.url());
            dump.streams()
                    .forEach(
                            (key, entries) -> assertThat(entries.getFirst().id().equals("1-0"))
                                    .as("whether %s is whole", key)
                                    .isEqualTo(key.contains(replayed)));
            Api.JSON.writerWithDefaultPrettyPrinter().writeValue(fixture.redis(), dump);
            for (String worker : WORKERS) {
                FileSystemUtils.copyRecursively(
                        running.data(worker), fixture.workers().resolve(worker));
            }
            for (Path checkpoints : filesIn(fixture.workers(), replayed)) {
                FileSystemUtils.deleteRecursively(checkpoints);
            }
        }
    }

    private List<History> writeCheckpoints(Function<String, Deployment> start, String metric, Map<String, ?> sharding) {
        try (Deployment server = running = start.apply("--hakes.checkpoint.interval=1s")) {
            create("dropped", metric, Map.of(), FEW).collection().drop();
            History unbuilt = create("unbuilt", metric, Map.of(), FEW);
            History trained = create("trained", metric, sharding, TRAINED);
            server.api()
                    .put("/v1/aliases/current", Map.of("collection", "trained"))
                    .ok();
            trained.collection().run(BUILD);
            train(trained.collection(), 2);
            unbuilt.firstChanges();
            trained.firstChanges();
            measureRecall(trained.collection());
            catalog().ids().forEach(this::awaitCheckpointsAndTrim);
            return List.of(trained, unbuilt);
        }
    }

    private void writeLog(List<History> histories) {
        histories.forEach(History::laterChanges);
        TestCollection trained = histories.getFirst().collection();
        train(trained, 3);
        running.api().send("PATCH", trained.path(), Map.of("targetRecall", 0.9)).ok();
    }

    /**
     * A build ends with a checkpoint, so its entries are found only in a log that is replayed from its start. This one
     * is not trimmed, as Redis keeps it for the workers of the first run, which had other ports.
     */
    private History writeWholeLog() {
        History history = create("replayed", "dot", Map.of(), FEW);
        history.firstChanges();
        history.collection().run(BUILD);
        history.collection().run("checkpoint");
        history.laterChanges();
        return history;
    }

    private void writeEmbedded() throws IOException {
        List<JsonNode> points = fixture.points("trained");
        try (HakesIndex index = HakesIndex.open(fixture.embedded(), History.DIMENSION, Metric.DOT)) {
            points.forEach(point -> index.upsert(point.get("id").asString(), Answers.vector(point)));
            List<JsonNode> changed = points.subList(0, 20);
            for (JsonNode point : changed) {
                index.upsert(point.get("id").asString(), Answers.vector(points.getLast()));
                index.upsert("gone " + point.get("id"), Answers.vector(point));
            }
            index.build(BuildOptions.defaults().withReducedDimension(8).withPartitions(8));
            index.activate(index.train().version());
            index.tune();
            index.checkpoint();
            for (JsonNode point : changed) {
                index.upsert(point.get("id").asString(), Answers.vector(point));
                index.delete("gone " + point.get("id"));
            }
            JsonNode answers = Answers.of(index, points);
            assertVersionsDiffer(answers);
            Api.JSON.writeValue(fixture.answers("embedded"), answers);
        }
    }

    /** The directory is copied while it is open, since closing would checkpoint. */
    private void writeEmbeddedWithLog(Path directory) throws IOException {
        List<Point> points =
                fixture.points("unbuilt").stream().map(Answers::embedded).toList();
        List<Point> saved = points.subList(0, points.size() / 2);
        IndexOptions options = IndexOptions.defaults().withWriteLog();
        try (HakesIndex index = HakesIndex.open(directory, History.DIMENSION, Metric.L2, options)) {
            for (Point point : saved) {
                Map<String, Object> metadata = new HashMap<>(point.metadata());
                metadata.put("stale", true);
                index.upsert(point.withMetadata(metadata));
            }
            index.upsert("gone", points.getFirst().vector());
            index.checkpoint();
            saved.forEach(point -> index.updateMetadata(point.id(), Collections.singletonMap("stale", null)));
            index.delete("gone");
            index.upsert(points.subList(saved.size(), points.size()));
            FileSystemUtils.copyRecursively(directory, fixture.embeddedWithLog());
        }
    }

    private History create(String name, String metric, Map<String, ?> sharding, int size) {
        TestCollection collection = new TestCollection(() -> running.api(), name);
        Map<String, ?> index = Map.of("autoMaintain", false);
        running.api()
                .put(
                        collection.path(),
                        Map.of("dimension", History.DIMENSION, "metric", metric, "sharding", sharding, "index", index))
                .expect(201);
        History history = new History(collection, size);
        history.load();
        return history;
    }

    private static void train(TestCollection collection, int version) {
        collection.run(Map.of("type", "train", "epochs", 2 * version * version));
        collection.post("/parameters/" + version + "/activate", null).ok();
    }

    private void measureRecall(TestCollection collection) {
        History queries = new History(collection, 0);
        Api.eventually().until(() -> {
            collection.nearest(5, queries.vector());
            return !running.api()
                    .get(collection.path() + "/recall")
                    .ok()
                    .get("measurements")
                    .isEmpty();
        });
    }

    private void awaitCheckpointsAndTrim(String id) {
        LogHead head = services().log().head(id).block();
        for (StreamId stream : head.state().streams()) {
            Api.eventually().until(() -> checkpointed(id, stream) == head.sequence());
            services().log().trim(id, stream, head.sequence(), head.sequence()).block();
        }
    }

    private void assertLogIsAhead(int collections) {
        assertThat(catalog().ids()).hasSize(collections).allSatisfy(id -> {
            LogHead head = services().log().head(id).block();
            // Each of the later changes is a write of its own.
            assertThat(head.state().streams()).allMatch(stream -> checkpointed(id, stream) <= head.sequence() - 6);
        });
    }

    private long checkpointed(String id, StreamId stream) {
        return services().membership().members().block().stream()
                .flatMap(member -> member.node().replica(id, stream).stream())
                .mapToLong(replica -> replica.checkpointed())
                .max()
                .orElse(0);
    }

    /** The points are the model's, so a fixture cannot make a fault of this release the rule. */
    private void record(String kind, List<History> histories) throws IOException {
        for (History history : histories) {
            assertThat(Answers.points(history.collection())).containsExactlyElementsOf(history.points());
            Path file = fixture.pointsFile(history.collection().name());
            Files.write(file, history.points().stream().map(JsonNode::toString).toList());
        }
        JsonNode answers = Answers.of(running.api());
        assertVersionsDiffer(answers.at("/collections/trained"));
        Api.JSON.writeValue(fixture.answers(kind), answers);
    }

    private static void assertVersionsDiffer(JsonNode answers) {
        assertThat(answers.get("byVersion"))
                .as("the hits of each version, or lost parameters would not show")
                .hasSizeGreaterThan(1)
                .doesNotHaveDuplicates();
    }

    private ClusterServices services() {
        return running.context("server").getBean(ClusterServices.class);
    }

    private Catalog catalog() {
        return Catalog.in(services().registry()).read().block();
    }

    private static List<Path> filesIn(Path directory, String name) throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.filter(file -> file.endsWith(name)).toList();
        }
    }
}
