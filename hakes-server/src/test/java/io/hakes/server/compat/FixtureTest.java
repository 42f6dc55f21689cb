package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.util.FileSystemUtils.copyRecursively;

import io.hakes.index.Metric;
import io.hakes.index.embedded.Filter;
import io.hakes.index.embedded.HakesIndex;
import io.hakes.index.embedded.Point;
import io.hakes.index.embedded.Scroll;
import io.hakes.index.file.DurableFiles;
import io.hakes.server.embed.StandInEmbedder;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.TestRedis;
import io.hakes.server.harness.Topology;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** Opens a copy of what each release stored, and expects the points that went in and the answers that it gave. */
@ExtendWith(Topology.Cleanup.class)
class FixtureTest {
    @TempDir
    Path copy;

    static Stream<Fixture> releases() throws IOException {
        return DurableFiles.list(Path.of("..", "compat", "fixtures")).stream().map(Fixture::new);
    }

    static Stream<Fixture> releasesAfterTheFirst() throws IOException {
        return releases().filter(fixture -> !fixture.directory().endsWith("0.1.0"));
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aStandaloneServerOpensItsDataDirectory(Fixture fixture) throws IOException {
        copyRecursively(fixture.standalone(), copy.resolve("server"));
        try (Deployment server = Deployment.standalone(copy, Fixture.UNSAMPLED)) {
            assertServes(fixture, "standalone", server.api());
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aClusterOpensItsCheckpointsAndFollowsItsStreams(Fixture fixture) throws IOException {
        copyRecursively(fixture.workers(), copy);
        try (TestRedis redis = TestRedis.start(copy.resolve("redis"))) {
            Api.JSON.readValue(fixture.redis(), RedisDump.class).loadInto(redis.url());
            try (Deployment cluster =
                    Deployment.cluster(copy, new TestRedis(redis.url(), () -> {}), 1, 2, Fixture.UNSAMPLED)) {
                assertServes(fixture, "cluster", cluster.api());
            }
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aBackupIsRestored(Fixture fixture) throws IOException {
        TestCollection restored = new TestCollection(Topology.STANDALONE::api, "trained");
        fixture.transfer("restore", Topology.STANDALONE.api());
        try {
            assertHolds(restored, fixture.points("trained"));
            JsonNode recorded = Api.JSON.readTree(fixture.answers("standalone")).required("collections");
            Answers.assertSame("backup", recorded.required("trained"), Answers.of(restored));
        } finally {
            restored.drop();
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void anEmbeddedIndexOpensItsDirectory(Fixture fixture) throws IOException {
        copyRecursively(fixture.embedded(), copy);
        List<JsonNode> points = fixture.points("trained");
        try (HakesIndex index = HakesIndex.open(copy, History.DIMENSION, Metric.DOT)) {
            assertThat(index.count()).isEqualTo(points.size());
            points.forEach(
                    point -> assertThat(index.get(point.get("id").asString())).contains(Answers.vector(point)));
            Answers.assertSame("embedded", Api.JSON.readTree(fixture.answers("embedded")), Answers.of(index, points));
        }
    }

    @ParameterizedTest
    @MethodSource("releasesAfterTheFirst")
    void anEmbeddedIndexReplaysItsWriteLog(Fixture fixture) throws IOException {
        copyRecursively(fixture.embeddedWithLog(), copy);
        List<Point> points =
                fixture.points("logged").stream().map(Answers::embedded).toList();
        try (HakesIndex index = HakesIndex.open(copy, StandInEmbedder.DIMENSION, Metric.L2)) {
            assertThat(index.scroll(Scroll.all())).containsExactlyInAnyOrderElementsOf(points);
            assertThat(index.count(Filter.where("lang").eq("de")))
                    .isPositive()
                    .isEqualTo(points.stream()
                            .filter(point -> "de".equals(point.metadata().get("lang")))
                            .count());
            assertThat(index.count(Filter.where("loc.page").eq(3)))
                    .isPositive()
                    .isEqualTo(fixture.points("logged").stream()
                            .filter(point -> point.at("/metadata/loc/page").asInt() == 3)
                            .count());
        }
    }

    private static void assertServes(Fixture fixture, String kind, Api server) throws IOException {
        JsonNode recorded = Api.JSON.readTree(fixture.answers(kind));
        List<TestCollection> collections = recorded.required("collections").propertyNames().stream()
                .map(name -> new TestCollection(() -> server, name))
                .toList();
        for (TestCollection collection : collections) {
            assertHolds(collection, fixture.points(collection.name()));
        }
        Answers.assertSame(kind, recorded, Answers.of(server));
        for (TestCollection collection : collections) {
            assertTakesWrites(collection, fixture.points(collection.name()));
        }
    }

    static void assertHolds(TestCollection collection, List<JsonNode> points) {
        assertThat(Answers.points(collection)).as(collection.name()).containsExactlyElementsOf(points);
        List<JsonNode> ids = points.stream().map(point -> point.get("id")).toList();
        assertThat(collection
                        .post("/points/get", Map.of("ids", ids, "include", Answers.EVERY_PART))
                        .ok()
                        .get("points"))
                .as(collection.name())
                .containsExactlyElementsOf(points);
    }

    /** A new write must find the old row, or the point would be there twice, or stay. */
    static void assertTakesWrites(TestCollection collection, List<JsonNode> points) {
        List<JsonNode> kept = points.subList(10, points.size());
        collection.post("/points", Map.of("points", kept.subList(0, 10))).ok();
        collection.delete(points.stream()
                .limit(10)
                .map(point -> point.get("id").asString())
                .toArray(String[]::new));
        assertHolds(collection, kept);
        assertThat(collection.count()).isEqualTo(kept.size());
        // Only this reads the shards without the filter stage, which would hide a row that is left on the wrong one.
        JsonNode all = collection.search(
                Map.of("vector", kept.getFirst().get("vector"), "k", 2 * points.size(), "exact", true));
        assertThat(TestCollection.ids(all))
                .as("an exact search of %s", collection.name())
                .containsExactlyInAnyOrderElementsOf(TestCollection.ids(Api.JSON.valueToTree(kept)));
    }
}
