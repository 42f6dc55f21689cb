package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import io.hakes.index.embedded.BuildOptions;
import io.hakes.index.embedded.Filter;
import io.hakes.index.embedded.HakesIndex;
import io.hakes.index.embedded.IndexOptions;
import io.hakes.index.embedded.Point;
import io.hakes.index.embedded.Scroll;
import io.hakes.server.embed.StandInEmbedder;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.TestRedis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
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
    private static final Fixture FIXTURE = new Fixture(Path.of("target", "fixture"));

    /** Each of a {@link History}'s later changes is a write of its own. */
    private static final int LATER_WRITES = 6;

    private Deployment running;

    @TempDir
    Path scratch;

    @BeforeAll
    static void clear() throws IOException {
        FileSystemUtils.deleteRecursively(FIXTURE.directory());
        Files.createDirectories(FIXTURE.answers("any").getParent());
        Files.createDirectories(FIXTURE.features().answers("any").getParent());
    }

    @AfterAll
    static void deleteLocks() throws IOException {
        for (Path lock : filesIn(FIXTURE.directory(), "lock")) {
            Files.delete(lock);
        }
    }

    @Test
    void trainedAndUnbuiltCollectionsAreWritten() throws IOException {
        writeStandalone(scratch.resolve("standalone"));
        writeCluster(scratch.resolve("cluster"));
        writeEmbedded();
    }

    @Test
    void theFeaturesOfAStandaloneServerAreWritten() throws IOException {
        try (StandInEmbedder embedder = new StandInEmbedder()) {
            new FeatureWriter(FIXTURE.features(), embedder).writeStandalone(scratch);
        }
    }

    @Test
    void theFeaturesOfAClusterAreWritten() throws IOException {
        try (StandInEmbedder embedder = new StandInEmbedder()) {
            new FeatureWriter(FIXTURE.features(), embedder).writeCluster(scratch);
        }
    }

    /** The directory is copied while it is open, since closing would checkpoint. */
    @Test
    void anEmbeddedIndexWithAWriteLogIsWritten() throws IOException {
        List<String> lines = IntStream.range(0, FEW)
                .mapToObj(n -> FeatureHistory.point(n, "the library").toString())
                .toList();
        Files.write(FIXTURE.pointsFile("logged"), lines);
        List<Point> points =
                FIXTURE.points("logged").stream().map(Answers::embedded).toList();
        List<Point> saved = points.subList(0, points.size() / 2);
        float[] vector = points.getFirst().vector();
        IndexOptions options = IndexOptions.defaults().withWriteLog();
        try (HakesIndex index = HakesIndex.open(scratch, StandInEmbedder.DIMENSION, Metric.L2, options)) {
            for (Point point : saved) {
                Map<String, Object> metadata = new HashMap<>(point.metadata());
                metadata.put("stale", Map.of("since", List.of(1, 2)));
                index.upsert(point.withMetadata(metadata));
            }
            index.upsert(Map.of("gone", vector, "replaced", vector));
            index.checkpoint();
            index.updateMetadata(Filter.where("stale.since").eq(2), Collections.singletonMap("stale", null));
            index.delete("gone");
            index.replace(Filter.idStartsWith("replaced"), points.subList(saved.size(), points.size()));
            index.upsert(Point.of("expired", vector).withExpiresAt(Instant.parse(FeatureHistory.PAST)));
            assertThat(index.scroll(Scroll.all())).containsExactlyInAnyOrderElementsOf(points);
            FileSystemUtils.copyRecursively(scratch, FIXTURE.embeddedWithLog());
        }
    }

    /** Saves a stopped cluster, without the checkpoints of the one collection that is to be replayed from its log. */
    static void saveCluster(Fixture fixture, Deployment cluster, RedisDump dump, String replayed) throws IOException {
        dump.logs()
                .forEach((key, entries) -> assertThat(entries.getFirst().id().equals("1-0"))
                        .as("whether %s is whole", key)
                        .isEqualTo(key.contains(replayed)));
        Api.JSON.writerWithDefaultPrettyPrinter().writeValue(fixture.redis(), dump);
        for (String worker : WORKERS) {
            FileSystemUtils.copyRecursively(
                    cluster.data(worker), fixture.workers().resolve(worker));
        }
        for (Path checkpoints : filesIn(fixture.workers(), replayed)) {
            FileSystemUtils.deleteRecursively(checkpoints);
        }
    }

    static void measureRecall(TestCollection collection, Supplier<float[]> queries) {
        Api.eventually().until(() -> {
            collection.nearest(5, queries.get());
            return !collection
                    .server()
                    .get()
                    .get(collection.path() + "/recall")
                    .ok()
                    .get("measurements")
                    .isEmpty();
        });
    }

    private void writeStandalone(Path directory) throws IOException {
        Function<String, Deployment> start = setting -> Deployment.standalone(directory, Fixture.NEVER_IDLE, setting);
        List<History> histories = writeCheckpoints(start, "cosine", Map.of());
        try (Deployment server = running = start.apply(Fixture.UNSAMPLED)) {
            writeLog(histories);
            record("standalone", histories);
            FIXTURE.transfer("backup", server.api());
            internals().assertLogIsAhead(histories.size(), LATER_WRITES);
        }
        FileSystemUtils.copyRecursively(running.data("server"), FIXTURE.standalone());
    }

    private void writeCluster(Path directory) throws IOException {
        try (TestRedis redis = TestRedis.start(directory.resolve("redis"))) {
            Function<String, Deployment> start = setting -> Deployment.cluster(
                    directory, new TestRedis(redis.url(), () -> {}), 1, 2, Fixture.NEVER_IDLE, setting);
            List<History> histories = new ArrayList<>(writeCheckpoints(start, "l2", Map.of("policy", "ivf")));
            String replayed;
            try (Deployment _ = running = start.apply(Fixture.UNSAMPLED)) {
                writeLog(histories);
                internals().assertLogIsAhead(histories.size(), LATER_WRITES);
                histories.add(writeWholeLog());
                replayed = internals().catalog().resolve("replayed").orElseThrow();
                record("cluster", histories);
            }
            saveCluster(FIXTURE, running, RedisDump.of(redis.url()), replayed);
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
            measureRecall(trained.collection(), new History(trained.collection(), 0)::vector);
            internals().awaitCheckpointsAndTrim();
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
        List<JsonNode> points = FIXTURE.points("trained");
        try (HakesIndex index = HakesIndex.open(FIXTURE.embedded(), History.DIMENSION, Metric.DOT)) {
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
            Api.JSON.writeValue(FIXTURE.answers("embedded"), answers);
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

    /** The points are the model's, so a fixture cannot make a fault of this release the rule. */
    private void record(String kind, List<History> histories) throws IOException {
        for (History history : histories) {
            assertThat(Answers.points(history.collection())).containsExactlyElementsOf(history.points());
            Path file = FIXTURE.pointsFile(history.collection().name());
            Files.write(file, history.points().stream().map(JsonNode::toString).toList());
        }
        JsonNode answers = Answers.of(running.api());
        assertVersionsDiffer(answers.at("/collections/trained"));
        Api.JSON.writeValue(FIXTURE.answers(kind), answers);
    }

    private static void assertVersionsDiffer(JsonNode answers) {
        assertThat(answers.get("byVersion"))
                .as("the hits of each version, or lost parameters would not show")
                .hasSizeGreaterThan(1)
                .doesNotHaveDuplicates();
    }

    private Internals internals() {
        return new Internals(running);
    }

    private static List<Path> filesIn(Path directory, String name) throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.filter(file -> file.endsWith(name)).toList();
        }
    }
}
