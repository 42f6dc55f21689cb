package io.hakes.server.access;

import static io.hakes.server.harness.TestCollection.point;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.http.Access;
import io.hakes.core.http.Caller;
import io.hakes.core.http.Grant;
import io.hakes.gateway.health.TrafficRecorder;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** Keys that are made at run time, in a cluster with two gateways. */
class IssuedKeyTest {

    private static final Map<String, Object> PLAIN = Map.of("dimension", 2, "metric", "l2");
    private static final Map<String, Object> SHARED = Map.of("dimension", 2, "metric", "l2", "multiTenant", true);

    private static Deployment cluster;
    private static Api admin;

    private final PrintStream console = System.out;
    private final ByteArrayOutputStream log = new ByteArrayOutputStream();

    @BeforeEach
    void captureTheLog() {
        // Log levels belong to the JVM, and any other server that a test has started in it has reset them.
        ((Logger) LoggerFactory.getLogger("io.hakes.audit")).setLevel(Level.INFO);
        System.setOut(new PrintStream(log, true, UTF_8));
    }

    @AfterEach
    void releaseTheLog() {
        System.setOut(console);
    }

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        cluster = Deployment.cluster(
                directory,
                1,
                1,
                "--hakes.api-key=full-7",
                "--hakes.cluster-key=cluster-7",
                "--logging.level.io.hakes.audit=info");
        cluster.addGateway("second");
        cluster.awaitReady();
        admin = cluster.api();
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    void aKeyWorksEverywhereAtOnceAndUntilItIsRevoked() {
        JsonNode made = admin.post("/v1/keys", Map.of("name", "two\nlines", "access", "read"))
                .expect(201);
        String secret = made.get("key").asString();
        Api second = cluster.api("second").withKey(secret);
        second.get("/v1/collections").ok();
        second.delete("/v1/keys/" + secret).isProblem(403, "forbidden", "has read access, and the call needs admin");
        cluster.stop("second");
        cluster.start("second");
        second.get("/v1/collections").ok();
        JsonNode backup = admin.get("/v1/keys/backup").ok();

        admin.delete("/v1/keys/" + made.get("id").asString()).expect(204);

        admin.withKey(secret).get("/v1/collections").isProblem(401, "unauthorized");
        Api.eventually().until(() -> second.get("/v1/collections").status() == 401);
        admin.delete("/v1/keys/" + made.get("id").asString()).isProblem(404, "key_not_found");
        assertThat(admin.post("/v1/keys/restore", backup).ok().get("restored").asInt())
                .isOne();
        second.get("/v1/collections").ok();
        assertThat(admin.get("/v1/keys").text() + backup)
                .contains(made.get("id").asString())
                .doesNotContain(secret);
        assertThat(log.toString(UTF_8))
                .contains(
                        "Key \"HAKES_API_KEY\" made read key \"two\\nlines\"",
                        "revoked read key",
                        "Refused key \"two\\nlines\": \"DELETE /v1/keys/(a key)")
                .doesNotContain(secret, "full-7");
    }

    @Test
    void limitsHoldForTheCollectionThatAnAliasLeadsTo() {
        Stream.of("team-a", "secret")
                .forEach(name -> admin.put("/v1/collections/" + name, PLAIN).expect(201));
        admin.put("/v1/aliases/current", Map.of("collection", "team-a")).ok();
        admin.put("/v1/aliases/team-trap", Map.of("collection", "secret")).ok();
        String job = admin.post("/v1/collections/secret/jobs", Map.of("type", "checkpoint"))
                .expect(202)
                .get("id")
                .asString();
        Api team = keyed(Map.of("access", "admin", "collections", List.of("team-*")));

        team.post("/v1/collections/current/points/count", Map.of()).ok();
        team.post("/v1/collections/team-b/points/count", Map.of()).isProblem(404, "collection_not_found");
        Stream.of("secret", "team-trap", "absent", "s%65cret").forEach(name -> {
            team.post("/v1/collections/" + name + "/search", Map.of("vector", List.of(1, 2)))
                    .isProblem(403, "forbidden", "it is limited to some collections");
            team.put("/v1/aliases/team-new", Map.of("collection", name.replace("%65", "e")))
                    .isProblem(403, "forbidden");
            team.put("/v1/aliases/" + name, Map.of("collection", "team-a")).isProblem(403, "forbidden");
        });
        team.get("/v1/cluster").isProblem(403, "forbidden", "it is limited to some collections");
        Stream.of(job, "absent").forEach(id -> team.get("/v1/jobs/" + id).isProblem(403, "forbidden"));
        assertThat(Stream.of("collections", "aliases", "jobs")
                        .map(list -> team.get("/v1/" + list).text())
                        .collect(Collectors.joining()))
                .contains("team-a", "current")
                .doesNotContain("secret");

        // The other gateway's copy of the catalog is out of date for a moment, and must not let the key through.
        Api second = cluster.api("second").withKey(team.key());
        second.get("/v1/collections/current").ok();
        admin.put("/v1/aliases/current", Map.of("collection", "secret")).ok();
        second.post("/v1/collections/current/points", Map.of("points", List.of(point("a", 1, 2))))
                .isProblem(403, "forbidden");
        assertThat(log.toString(UTF_8))
                .contains(
                        "created collection 'team-a'",
                        "pointed alias 'current' at collection 'secret'",
                        "'team-trap' is outside");
    }

    /** Bypasses the access policy, as a request does that was admitted just before its alias moved. */
    @Test
    void trafficIsCheckedAgainForTheCollectionThatAnAliasLeadsTo() {
        admin.put("/v1/collections/metered", PLAIN).expect(201);
        admin.put("/v1/aliases/moved", Map.of("collection", "metered")).ok();
        TrafficRecorder traffic = cluster.context("server").getBean(TrafficRecorder.class);
        Function<String, Object> askLimitedTo = collection -> {
            Caller caller = new Caller("k", new Grant(Access.READ, List.of(collection), null, null, null), null, false);
            return traffic.totals("moved")
                    .contextWrite(context -> context.put(Caller.class, caller))
                    .block();
        };

        assertThat(askLimitedTo.apply("metered")).isNotNull();
        assertThatThrownBy(() -> askLimitedTo.apply("moved")).matches(ErrorCode.FORBIDDEN::matches);
    }

    @Test
    void aTenantsKeyNamesItsTenantAndLearnsNothingOfTheOthers() {
        admin.put("/v1/collections/shared", SHARED).expect(201);
        admin.put("/v1/collections/plain", PLAIN).expect(201);
        Api acme = keyed(Map.of("access", "write", "tenant", "acme"));
        acme.post("/v1/collections/shared/points", Map.of("points", List.of(point("a", 1, 2))))
                .ok();
        Supplier<List<String>> seen = () -> Stream.of("", "/shared", "/shared/tenants")
                .map(path -> acme.get("/v1/collections" + path).ok().toString())
                .toList();
        List<String> before = seen.get();

        admin.post(
                        "/v1/collections/shared/points",
                        Map.of("tenant", "other", "points", TestCollection.randomPoints(500, 2)))
                .ok();
        new TestCollection(() -> admin, "shared").run("build");

        assertThat(seen.get())
                .isEqualTo(before)
                .allMatch(text -> text.contains("\"count\":1") && !text.contains("plain"));
        acme.post("/v1/collections/shared/points/count", Map.of("tenant", "acme"))
                .ok();
        acme.post("/v1/collections/shared/points/count", Map.of("tenant", "other"))
                .isProblem(403, "forbidden");
        acme.post(
                        "/v1/collections/shared/search/batch",
                        Map.of("searches", List.of(Map.of("tenant", "other", "id", "p1"))))
                .isProblem(403, "forbidden");
        Stream.of("plain", "absent")
                .forEach(name -> acme.post("/v1/collections/" + name + "/points/count", Map.of())
                        .isProblem(403, "forbidden", "it is limited to a tenant's points in multiTenant collections"));
        acme.get("/v1/collections/shared/traffic").isProblem(403, "forbidden", "it is limited to a tenant");
        Api both = keyed(Map.of("access", "read", "tenant", "acme", "collections", List.of("pla*")));
        assertThat(Stream.of("plain", "plastic", "shared", "absent")
                        .map(name -> both.get("/v1/collections/" + name)
                                .expect(403)
                                .get("detail")
                                .asString()
                                .replace(name, "NAME")))
                .containsOnly("'NAME' is outside the limits of this key: it is limited to a tenant's points in some"
                        + " multiTenant collections");
        assertThat(acme.get("/v1/jobs").ok().get("jobs")).isEmpty();
        assertThat(acme.get("/v1/collections?limit=1").ok().toString()).contains("\"shared\"", "\"nextCursor\":null");
    }

    @Test
    void aKeyPastItsRateOrItsTimeIsRefusedAndNoOtherIs() {
        admin.put("/v1/collections/rated", PLAIN).expect(201);
        Api slow = keyed(Map.of("access", "read", "requestsPerSecond", 1));
        Api brief = keyed(Map.of(
                "access",
                "read",
                "expiresAt",
                Instant.now().plusSeconds(3).truncatedTo(ChronoUnit.SECONDS).toString()));

        keyed(Map.of("access", "admin", "expiresAt", "2100-01-01T00:00:00Z"))
                .get("/v1/keys")
                .isProblem(403, "forbidden", "it has an expiry");
        slow.post(
                        "/v1/collections/rated/search/batch",
                        Map.of("searches", Collections.nCopies(500, Map.of("vector", List.of(1, 2)))))
                .ok();

        Api.eventually().until(() -> brief.get("/v1/collections").status() == 401);
        slow.post("/v1/collections/rated/search", Map.of("vector", List.of(1, 2)))
                .isProblem(429, "overloaded", "1 requests a second");
        admin.get("/v1/collections/rated").ok();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"access": "read"}                                                   | name is required
            {"name": "k"}                                                        | access is required
            {"name": "k", "access": "root"}                                      | read, write, admin
            {"name": "k", "access": "read", "collections": []}                   | collections must have
            {"name": "k", "access": "read", "collections": ["a b"]}              | collections[0]
            {"name": "k", "access": "read", "collections": [null]}               | collections[0]
            {"name": "k", "access": "read", "tenant": ""}                        | tenant has 0 bytes
            {"name": "k", "access": "read", "requestsPerSecond": 0}              | requestsPerSecond
            {"name": "k", "access": "read", "expiresAt": "2001-01-01T00:00:00Z"} | in the past
            """)
    void limitsThatMakeNoSenseAreRefused(String request, String detail) {
        admin.post("/v1/keys", request).isProblem(400, "invalid_request", detail);
    }

    @Test
    void aStandaloneServerKeepsItsKeysAndManagesNoneWithoutOne(@TempDir Path directory) {
        String secret;
        try (Deployment server = Deployment.standalone(directory, "--hakes.api-key=full-7")) {
            secret = server.api()
                    .post("/v1/keys", Map.of("name", "k", "access", "admin"))
                    .expect(201)
                    .get("key")
                    .asString();
            server.restart();
            assertThat(server.api()
                            .withKey(secret)
                            .get("/v1/keys/self")
                            .ok()
                            .get("managesKeys")
                            .asBoolean())
                    .isTrue();
        }
        try (Deployment server = Deployment.standalone(directory)) {
            server.api().withKey(secret).get("/v1/keys").isProblem(403, "forbidden", "HAKES_API_KEY");
            assertThat(server.api().get("/v1/keys/self").ok().get("managesKeys").asBoolean())
                    .isFalse();
        }
    }

    private static Api keyed(Map<String, Object> limits) {
        Map<String, Object> request = new HashMap<>(limits);
        request.put("name", "limited");
        return admin.withKey(
                admin.post("/v1/keys", request).expect(201).get("key").asString());
    }
}
