package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.log.EntryCodec;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.index.rows.Change;
import io.hakes.server.compat.FeatureHistory.Kind;
import io.hakes.server.embed.StandInEmbedder;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.TestRedis;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes one deployment of {@link Fixture#features}. As in {@link FixtureWriterTest}, a server runs twice, so that each
 * kind of data is in the checkpoints alone and in the log alone.
 */
final class FeatureWriter {
    private static final int COLLECTIONS = 4;
    private static final int LATER_WRITES = 5;
    private static final int FEW = 30;
    private static final Map<String, ?> BUILD = Map.of("type", "build", "reducedDimension", 4, "partitions", 4);

    /** Has both of the characters that a stored id escapes. */
    private static final String ESCAPED_TENANT = "a\0b\1c";

    private final Fixture fixture;
    private final StandInEmbedder embedder;
    private final List<FeatureHistory> histories = new ArrayList<>();
    private final ObjectNode secrets = Api.JSON.createObjectNode();
    private Deployment running;

    /** The tenant whose points are in the checkpoints, and whose deletion is in the log. */
    private FeatureHistory dropped;

    FeatureWriter(Fixture fixture, StandInEmbedder embedder) {
        this.fixture = fixture;
        this.embedder = embedder;
    }

    void writeStandalone(Path directory) throws IOException {
        Function<String, Deployment> start =
                setting -> Deployment.standalone(directory, Fixture.featureSettings(embedder, setting));
        writeCheckpoints(start, "id");
        try (Deployment server = running = start.apply(Fixture.UNSAMPLED)) {
            writeLog();
            record("standalone");
            fixture.transferAll("backup-all", server.api(), directory);
            internals().assertLogIsAhead(COLLECTIONS, LATER_WRITES);
        }
        FileSystemUtils.copyRecursively(running.data("server"), fixture.standalone());
    }

    void writeCluster(Path directory) throws IOException {
        try (TestRedis redis = TestRedis.start(directory.resolve("redis"))) {
            Function<String, Deployment> start = setting -> Deployment.cluster(
                    directory, new TestRedis(redis.url(), () -> {}), 1, 2, Fixture.featureSettings(embedder, setting));
            writeCheckpoints(start, "ivf");
            String replayed;
            try (Deployment _ = running = start.apply(Fixture.UNSAMPLED)) {
                writeLog();
                internals().assertLogIsAhead(COLLECTIONS, LATER_WRITES);
                writeWholeLog();
                replayed = internals().catalog().resolve("replayed").orElseThrow();
                record("cluster");
            }
            RedisDump dump = RedisDump.of(redis.url());
            assertHasEveryKindOfEntry(dump);
            FixtureWriterTest.saveCluster(fixture, running, dump, replayed);
        }
    }

    private void writeCheckpoints(Function<String, Deployment> start, String policy) {
        try (Deployment server = running = start.apply("--hakes.checkpoint.interval=1s")) {
            TestCollection articles = createArticles(policy);
            createTenants();
            createExpiring();
            load(create("modelled", Map.of("embedder", Fixture.EMBEDDER)), "", Kind.EMBEDDED, FEW);
            server.api()
                    .put("/v1/aliases/latest", Map.of("collection", "articles"))
                    .ok();
            issueKeys();
            histories.forEach(FeatureHistory::firstChanges);
            Random random = new Random(1);
            FixtureWriterTest.measureRecall(
                    articles, () -> TestCollection.randomVector(random, StandInEmbedder.DIMENSION));
            internals().awaitCheckpointsAndTrim();
        }
    }

    private void writeLog() {
        histories.forEach(history -> history.laterChanges(internals()));
        dropped.deleteAll();
    }

    /** Its text index is added to a vector index, which makes a generation that has both. */
    private TestCollection createArticles(String policy) {
        TestCollection articles = create("articles", Map.of("metric", "cosine", "sharding", Map.of("policy", policy)));
        load(articles, "", Kind.PLAIN, 200);
        articles.run(BUILD);
        articles.run("tune");
        indexText(articles, "english");
        articles.post("/parameters/" + articles.describe().get("activeParameters") + "/activate", null)
                .ok();
        return articles;
    }

    private void createTenants() {
        TestCollection tenants =
                create("tenants", Map.of("metric", "dot", "multiTenant", true, "text", Map.of("language", "german")));
        load(tenants, "acme", Kind.PLAIN, FEW);
        load(tenants, ESCAPED_TENANT, Kind.PLAIN, FEW);
        dropped = new FeatureHistory(tenants, "dropped", Kind.PLAIN, FEW).load();
        new FeatureHistory(tenants, "erased", Kind.PLAIN, FEW).load();
        assertThat(tenants.run(Map.of("type", "erase", "tenant", "erased"))
                        .get("deleted")
                        .asInt())
                .isEqualTo(FEW);
    }

    /** A point expires by a first time to live, which is then changed, so that each field of the setting is set. */
    private void createExpiring() {
        TestCollection expiring = create("expiring", Map.of("metric", "l2", "ttlSeconds", 1));
        expiring.upsert(TestCollection.point("brief", StandInEmbedder.vectorOf("brief")));
        Api.eventually().until(() -> expiring.count() == 0);
        patch(expiring, Map.of("ttlSeconds", 3600));
        expiring.run("erase");
        load(expiring, "", Kind.EXPIRING, FEW);
    }

    /**
     * A replica checkpoints after a build or an erasure, so their entries are found only in a log that is replayed from
     * its start. Redis keeps this one for the workers of the first run, which had other ports.
     */
    private void writeWholeLog() {
        TestCollection replayed = create(
                "replayed",
                Map.of("metric", "l2", "sharding", Map.of("policy", "ivf"), "text", Map.of("language", "english")));
        FeatureHistory history = load(replayed, "", Kind.PLAIN, 2 * FEW);
        history.firstChanges();
        replayed.run(BUILD);
        indexText(replayed, "german");
        replayed.run("checkpoint");
        // A scheduled erasure appends this. A job would also trim the log.
        internals().append("replayed", head -> LogAppend.erase(head, System.currentTimeMillis()));
        history.laterChanges(internals());
    }

    private void issueKeys() {
        Api server = running.api();
        issue("admin", Map.of("access", "admin"));
        issue("reader", Map.of("access", "read", "collections", List.of("art*"), "requestsPerSecond", 1000));
        issue("tenant", Map.of("access", "write", "tenant", "acme", "expiresAt", FeatureHistory.FUTURE));
        server.delete(issue("revoked", Map.of("access", "admin"))).expect(204);

        // Only a restore accepts a key that has already expired.
        String expired = issue("expired", Map.of("access", "admin"));
        JsonNode saved = server.get("/v1/keys/backup").ok().get("keys");
        ObjectNode last = ((ObjectNode) saved.get(saved.size() - 1)).put("expiresAt", FeatureHistory.PAST);
        server.delete(expired).expect(204);
        server.post("/v1/keys/restore", Map.of("keys", List.of(last))).ok();
    }

    /** Returns the key's path. */
    private String issue(String name, Map<String, ?> limits) {
        Map<String, Object> request = new HashMap<>(limits);
        request.put("name", name);
        JsonNode key = running.api().post("/v1/keys", request).expect(201);
        secrets.set(name, key.get("key"));
        return "/v1/keys/" + key.get("id").asString();
    }

    private void record(String kind) {
        ObjectNode answers = Api.JSON.createObjectNode();
        answers.set("secrets", secrets);
        answers.set("backedUp", FeatureAnswers.ofBackedUpData(running, secrets));
        answers.set("history", FeatureAnswers.ofHistory(running));
        // The points are the model's, so a fixture cannot make a fault of this release the rule.
        for (FeatureHistory history : histories) {
            assertThat(FeatureAnswers.points(history.collection(), history.tenant()))
                    .containsExactlyElementsOf(history.points());
        }
        assertShowEachFeature(answers);
        Api.JSON.writeValue(fixture.answers(kind), answers);
    }

    /** An answer that is empty, or the same as a default, would still match after its data was lost. */
    private static void assertShowEachFeature(JsonNode answers) {
        JsonNode collections = answers.at("/backedUp/collections");
        for (JsonNode found : collections.findValues("keywords")) {
            assertThat(found).noneMatch(JsonNode::isEmpty);
        }
        assertThat(collections.at("/articles/byTenant//matches")).isNotEmpty().noneMatch(JsonNode::isEmpty);
        assertThat(collections.at("/articles/byTenant//lifetimes"))
                .anyMatch(lifetime -> lifetime.asLong() < 0)
                .anyMatch(lifetime -> lifetime.asLong() > 0);
        assertThat(collections.at("/tenants/byTenant").propertyNames())
                .containsExactlyInAnyOrder("acme", ESCAPED_TENANT);
        assertThat(collections.at("/expiring/settings/timeToLive")).hasSize(3).allMatch(field -> field.asLong() > 0);

        JsonNode access = answers.at("/backedUp/access");
        assertThat(access.at("/admin/listKeys").asInt()).isEqualTo(200);
        assertThat(statuses(access.get("reader"), "readArticles", "writeArticles", "readExpiring"))
                .containsExactly(200, 403, 403);
        assertThat(statuses(access.get("tenant"), "writeOwnTenant", "readOtherTenant", "listKeys"))
                .containsExactly(200, 403, 403);
        assertThat(access.at("/revoked/status").asInt()).isEqualTo(401);
        assertThat(access.at("/expired/status").asInt()).isEqualTo(401);

        JsonNode history = answers.get("history");
        assertThat(history.get("jobs").findValuesAsString("type")).contains("build", "tune", "erase");
        assertThat(history.at("/collections/articles/measuredRecall")).isNotEmpty();
        assertThat(history.at("/collections/articles/manualActivations").asInt())
                .isPositive();
        assertThat(history.at("/collections/tenants/lastErasure/sequence").asLong())
                .isGreaterThan(1);
        assertThat(history.at("/collections/expiring/expiring").asBoolean()).isTrue();
    }

    private static List<Integer> statuses(JsonNode access, String... requests) {
        return List.of(requests).stream().map(each -> access.get(each).asInt()).toList();
    }

    /** Fails when a kind of entry or of change is added to the code and not to the fixture. */
    private static void assertHasEveryKindOfEntry(RedisDump dump) {
        Set<Class<?>> kinds = new HashSet<>();
        for (List<RedisDump.Entry> stream : dump.logs().values()) {
            for (RedisDump.Entry stored : stream) {
                LogEntry entry = EntryCodec.decode(stored.fields().get("entry"), 1);
                kinds.add(entry.getClass());
                if (entry instanceof LogEntry.Write write) {
                    write.changes().values().forEach(changes -> changes.forEach(each -> kinds.add(each.getClass())));
                }
            }
        }
        assertThat(kinds)
                .contains(LogEntry.class.getPermittedSubclasses())
                .contains(Change.class.getPermittedSubclasses());
    }

    private TestCollection create(String name, Map<String, ?> settings) {
        TestCollection collection = new TestCollection(() -> running.api(), name);
        Map<String, Object> request = new HashMap<>(settings);
        request.putAll(Map.of("dimension", StandInEmbedder.DIMENSION, "index", Map.of("autoMaintain", false)));
        running.api().put(collection.path(), request).expect(201);
        return collection;
    }

    private FeatureHistory load(TestCollection collection, String tenant, Kind kind, int size) {
        histories.add(new FeatureHistory(collection, tenant, kind, size).load());
        return histories.getLast();
    }

    private void indexText(TestCollection collection, String language) {
        patch(collection, Map.of("text", Map.of("language", language)));
        Api.eventually()
                .until(
                        collection::describe,
                        info -> info.at("/text/state").asString().equals("ready")
                                && info.at("/index/state").asString().equals("ready"));
    }

    private void patch(TestCollection collection, Map<String, ?> settings) {
        running.api().send("PATCH", collection.path(), settings).ok();
    }

    private Internals internals() {
        return new Internals(running);
    }
}
