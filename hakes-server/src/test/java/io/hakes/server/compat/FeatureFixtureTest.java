package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.util.FileSystemUtils.copyRecursively;

import io.hakes.server.embed.StandInEmbedder;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.TestRedis;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** Opens a copy of {@link Fixture#features} of each release that has them, and expects the answers that it gave. */
class FeatureFixtureTest {
    private static final String RELEASES = "io.hakes.server.compat.FixtureTest#releasesAfterTheFirst";

    private final StandInEmbedder embedder;
    private final String[] settings;

    @TempDir
    Path copy;

    FeatureFixtureTest() throws IOException {
        embedder = new StandInEmbedder();
        settings = Fixture.featureSettings(embedder, Fixture.UNSAMPLED);
    }

    @AfterEach
    void stopTheEmbedder() {
        embedder.close();
    }

    @ParameterizedTest
    @MethodSource(RELEASES)
    void aStandaloneServerOpensItsDataDirectory(Fixture release) throws IOException {
        Fixture fixture = release.features();
        copyRecursively(fixture.standalone(), copy.resolve("server"));
        try (Deployment server = Deployment.standalone(copy, settings)) {
            assertServes(Api.JSON.readTree(fixture.answers("standalone")), server);
        }
    }

    @ParameterizedTest
    @MethodSource(RELEASES)
    void aClusterOpensItsCheckpointsAndFollowsItsStreams(Fixture release) throws IOException {
        Fixture fixture = release.features();
        copyRecursively(fixture.workers(), copy);
        try (TestRedis redis = TestRedis.start(copy.resolve("redis"))) {
            Api.JSON.readValue(fixture.redis(), RedisDump.class).loadInto(redis.url());
            try (Deployment cluster = Deployment.cluster(copy, new TestRedis(redis.url(), () -> {}), 1, 2, settings)) {
                assertServes(Api.JSON.readTree(fixture.answers("cluster")), cluster);
            }
        }
    }

    @ParameterizedTest
    @MethodSource(RELEASES)
    void theBackupOfAWholeServerIsRestored(Fixture release) throws IOException {
        Fixture fixture = release.features();
        JsonNode recorded = Api.JSON.readTree(fixture.answers("standalone"));
        try (Deployment server = Deployment.standalone(copy, settings)) {
            fixture.transferAll("restore-all", server.api(), copy);
            assertHasBackedUpData(recorded, server);
            assertHoldsPointsAndTakesWrites(recorded, server);
        }
    }

    private static void assertServes(JsonNode recorded, Deployment server) {
        assertHasBackedUpData(recorded, server);
        Answers.assertSame("history", recorded.required("history"), FeatureAnswers.ofHistory(server));
        assertHoldsPointsAndTakesWrites(recorded, server);
    }

    private static void assertHasBackedUpData(JsonNode recorded, Deployment server) {
        JsonNode now = FeatureAnswers.ofBackedUpData(server, recorded.required("secrets"));
        Answers.assertSame("backedUp", recorded.required("backedUp"), now);
    }

    /** Unlike another answer, a point may gain no field. A new write must find the old row under its stored id. */
    private static void assertHoldsPointsAndTakesWrites(JsonNode recorded, Deployment server) {
        recorded.requiredAt("/backedUp/collections").forEachEntry((name, answers) -> {
            TestCollection collection = new TestCollection(server::api, name);
            answers.required("byTenant").forEachEntry((tenant, own) -> {
                List<JsonNode> points = own.required("points").valueStream().toList();
                assertThat(FeatureAnswers.points(collection, tenant)).as(name).containsExactlyElementsOf(points);

                List<JsonNode> kept = points.subList(1, points.size());
                Map<String, ?> upsert = Map.of("points", kept.subList(0, 10));
                Map<String, ?> delete = Map.of("ids", List.of(points.getFirst().get("id")));
                collection
                        .post("/points", FeatureAnswers.within(tenant, upsert))
                        .ok();
                collection
                        .post("/points/delete", FeatureAnswers.within(tenant, delete))
                        .ok();
                assertThat(FeatureAnswers.points(collection, tenant)).as(name).containsExactlyElementsOf(kept);
            });
        });
    }
}
