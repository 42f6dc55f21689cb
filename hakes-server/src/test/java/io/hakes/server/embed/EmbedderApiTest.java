package io.hakes.server.embed;

import static io.hakes.server.embed.StandInEmbedder.edits;
import static io.hakes.server.embed.StandInEmbedder.fails;
import static io.hakes.server.embed.StandInEmbedder.vectorOf;
import static io.hakes.server.embed.StandInEmbedder.when;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.hakes.server.embed.StandInEmbedder.Behaviour;
import io.hakes.server.embed.StandInEmbedder.Call;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Holds the server to its promises about embedders, against an endpoint that misbehaves and the real local model. */
class EmbedderApiTest {
    private static final String KEY = "sk-Zq7Xv93KwPb41JmT";
    private static final String C = "/v1/collections/texts";

    private static StandInEmbedder standIn;
    private static Deployment deployment;
    private static Api api;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        standIn = new StandInEmbedder();
        List<String> settings = new ArrayList<>();
        for (String name : List.of("remote", "hasty", "limited", "unused")) {
            Stream.of("url=" + standIn.url(), "key=" + KEY, "model=toy", "batch-size=4", "retries=1")
                    .forEach(setting -> settings.add("--hakes.embedders." + name + "." + setting));
        }
        Stream.of(
                        "remote.query-prefix=q:",
                        "remote.document-prefix=d:",
                        "remote.batch-bytes=100B",
                        "remote.max-characters=60",
                        "remote.max-requests=3",
                        "hasty.timeout=500ms",
                        "hasty.dimension=8")
                .forEach(setting -> settings.add("--hakes.embedders." + setting));
        deployment = Deployment.standalone(directory, settings.toArray(String[]::new));
        api = deployment.api();
    }

    @AfterAll
    static void stop() {
        deployment.close();
        standIn.close();
    }

    @AfterEach
    void reset() {
        api.delete(C);
        standIn.behaviour = StandInEmbedder.REORDERS;
        breakers().getAllCircuitBreakers().forEach(CircuitBreaker::reset);
    }

    @Test
    void theListHasNamesModelsAndKnownDimensionsAndNothingElse() {
        create("remote");
        assertThat(api.get("/v1/embedders").ok().get("embedders").valueStream().map(JsonNode::toString))
                .contains(
                        "{\"name\":\"local\",\"model\":\"all-MiniLM-L6-v2\",\"dimension\":384}",
                        "{\"name\":\"remote\",\"model\":\"toy\",\"dimension\":8}",
                        "{\"name\":\"unused\",\"model\":\"toy\",\"dimension\":null}");
    }

    @Test
    void aCollectionTakesItsShapeFromItsEmbedder() {
        api.put(C, Map.of("embedder", "nobody")).isProblem(400, "invalid_request", "'nobody'", "remote");
        api.put(C, Map.of("embedder", standIn.url())).isProblem(400, "invalid_request", "no embedder");
        api.put(C, Map.of("embedder", "remote", "dimension", 9)).isProblem(400, "invalid_request", "9", "have 8");
        JsonNode created = create("remote");
        assertThat(created.get("embedder").asString()).isEqualTo("remote");
        assertThat(created.get("dimension").asInt()).isEqualTo(8);
        assertThat(created.get("metric").asString()).isEqualTo("cosine");
        api.put(C, Map.of("embedder", "hasty")).isProblem(409, "name_taken", "its embedder is 'remote'");

        standIn.behaviour = fails(500, "down");
        api.put(C, Map.of("embedder", "remote")).ok();
        api.put(C + "2", Map.of("embedder", "remote")).isProblem(503, "unavailable", "embedder 'remote'");
        api.get(C + "2").expect(404);
    }

    @Test
    void eachTextIsEmbeddedOnceWithinTheLimitsAndGetsItsOwnVector() {
        create("remote");
        List<String> texts = IntStream.range(0, 30)
                .mapToObj(i -> "text " + i + "é".repeat(i < 15 ? 0 : i))
                .toList();
        write(texts).ok();
        assertThat(standIn.calls).allSatisfy(call -> {
            assertThat(call.path()).isEqualTo("/v1/embeddings");
            assertThat(call.authorization()).isEqualTo("Bearer " + KEY);
            assertThat(call.model()).isEqualTo("toy");
            assertThat(call.input()).hasSizeLessThanOrEqualTo(4);
            assertThat(String.join("", call.input()).getBytes(UTF_8)).hasSizeLessThanOrEqualTo(100);
        });
        assertThat(sent())
                .containsExactlyInAnyOrderElementsOf(
                        texts.stream().map("d:"::concat).toList());
        for (int i = 0; i < texts.size(); i++) {
            assertThat(stored("p" + i)).containsExactly(vectorOf("d:" + texts.get(i)));
        }
    }

    @Test
    void aPointKeepsAVectorThatItBringsAndAQueryGetsItsPrefix() {
        create("remote");
        upsert(List.of(
                        Map.of("id", "own", "document", "ignored", "vector", vectorOf("q:tea")),
                        Map.of("id", "made", "document", "coffee")))
                .ok();
        assertThat(api.post(C + "/search", Map.of("text", "tea"))
                        .ok()
                        .at("/hits/0/id")
                        .asString())
                .isEqualTo("own");
        assertThat(sent()).containsExactly("d:coffee", "q:tea");
        upsert(List.of(Map.of("id", "bare"))).isProblem(400, "invalid_request", "'bare'", "or a document");
        write(List.of("fine", "")).isProblem(400, "invalid_request", "'p1'", "empty");
    }

    @Test
    void aLongTextIsCutForTheModelAndStoredWhole() {
        create("remote");
        write(List.of("😀".repeat(70))).ok();
        assertThat(sent()).containsExactly("d:" + "😀".repeat(60));
        assertThat(api.post(C + "/points/get", Map.of("ids", List.of("p0")))
                        .ok()
                        .at("/points/0/document")
                        .asString())
                .isEqualTo("😀".repeat(70));
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 413, 422})
    void aRefusedTextIsNamedAndNothingIsWritten(int status) {
        create("remote");
        standIn.behaviour = when(call -> call.input().toString().contains("poison"), fails(status, "too many tokens"));
        write(List.of("a", "b", "c", "d", "e", "f", "poison", "g"))
                .isProblem(400, "invalid_request", "points[6] (id 'p6')", "'remote'", "too many tokens");
        api.post(C + "/search/batch", Map.of("searches", List.of(Map.of("text", "a"), Map.of("text", "poison"))))
                .isProblem(400, "invalid_request", "searches[1]");
        assertThat(count()).isZero();
    }

    @Test
    void aBatchThatIsTooLargeForTheEndpointIsSplit() {
        create("remote");
        standIn.behaviour = when(call -> call.input().size() > 1, fails(413, "batch too large"));
        write(List.of("a", "b", "c")).ok();
        assertThat(stored("p2")).containsExactly(vectorOf("d:c"));
    }

    static Stream<Arguments> faults() {
        Behaviour cutJson = (call, exchange) -> StandInEmbedder.send(
                exchange, 200, StandInEmbedder.correctReply(call).toString().substring(0, 50));
        return Stream.of(
                Arguments.of("3 vectors for 4 texts", edits(data -> data.remove(0))),
                Arguments.of("index", edits(data -> ((ObjectNode) data.get(0)).put("index", 0))),
                Arguments.of("index", edits(data -> ((ObjectNode) data.get(0)).put("index", 4))),
                Arguments.of("index", edits(data -> ((ObjectNode) data.get(0)).remove("index"))),
                Arguments.of(
                        "7 dimensions",
                        edits(data -> data.get(1).withArrayProperty("embedding").remove(0))),
                Arguments.of(
                        "finite",
                        edits(data -> data.get(1).withArrayProperty("embedding").setNull(0))),
                Arguments.of(
                        "finite",
                        edits(data -> data.get(1).withArrayProperty("embedding").set(0, 1e300))),
                Arguments.of("zeros", edits(data -> ((ObjectNode) data.get(0)).putPOJO("embedding", new float[8]))),
                Arguments.of("not complete JSON", cutJson),
                Arguments.of("no complete reply", StandInEmbedder.stopsHalfway(new CountDownLatch(0))),
                Arguments.of("no complete reply", edits(data -> data.add("x".repeat(2 << 20)))),
                Arguments.of("answered 500: broken", fails(500, "broken")),
                Arguments.of("answered 404", fails(404, "no such model")),
                Arguments.of("redirects", fails(307, "moved", "Location", "/elsewhere")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("faults")
    void oneBadReplyAmongGoodOnesFailsTheWholeWrite(String detail, Behaviour fault) {
        create("remote");
        standIn.behaviour = when(call -> call.input().contains("d:f"), fault);
        write(List.of("a", "b", "c", "d", "e", "f", "g", "h"))
                .isProblem(503, "unavailable", "embedder 'remote'", detail);
        assertThat(count()).isZero();
        assertThat(standIn.calls).extracting(Call::path).containsOnly("/v1/embeddings");
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 401, 403, 404, 500})
    void anEndpointThatRefusesEverythingIsToBlameAndItsEchoOfTheKeyIsHidden(int status) {
        create("remote");
        standIn.behaviour = fails(status, "wrong key " + KEY + ", that is sk-Zq***1JmT");
        Api.Reply reply = write(List.of("a"));
        reply.isProblem(503, "unavailable", "embedder 'remote' answered " + status);
        assertThat(reply.text()).doesNotContain("Zq", "1JmT");
    }

    @Test
    void retryAfterIsWaitedForIfItIsShortAndKeptIfItIsLong() {
        create("limited");
        standIn.behaviour = when(_ -> standIn.calls.size() == 1, fails(429, "slow down", "Retry-After", "1"));
        write(List.of("a")).ok();
        assertThat(standIn.calls).hasSize(2);
        assertThat(standIn.calls.get(1).nanos() - standIn.calls.get(0).nanos()).isGreaterThan(1_000_000_000L);

        standIn.behaviour = fails(429, "slow down", "Retry-After", "120");
        write(List.of("b")).isProblem(503, "unavailable", "'limited' has asked not to be called");
        write(List.of("c")).isProblem(503, "unavailable", "'limited' has asked not to be called");
        assertThat(standIn.calls).hasSize(3);
    }

    @Test
    void aHungEndpointTimesOutThenOpensTheBreakerWhichClosesAgain() {
        create("hasty");
        CountDownLatch mended = new CountDownLatch(1);
        standIn.behaviour = StandInEmbedder.stopsHalfway(mended);
        for (int i = 0; i < 4; i++) {
            write(List.of("a")).isProblem(503, "unavailable", "'hasty' did not answer within 500 ms");
        }
        write(List.of("a")).isProblem(503, "unavailable", "'hasty'", "circuit breaker");
        assertThat(count()).isZero();

        standIn.behaviour = StandInEmbedder.REORDERS;
        mended.countDown();
        Api.eventually().untilAsserted(() -> write(Collections.nCopies(40, "a")).ok());
        assertThat(breakers().circuitBreaker("embedder-hasty").getState()).isEqualTo(CircuitBreaker.State.CLOSED);
    }

    @Test
    void searchesAndWritesByVectorGoOnWhileTheEndpointHangs() throws Exception {
        create("remote");
        CountDownLatch mended = new CountDownLatch(1);
        standIn.behaviour = (call, exchange) -> {
            mended.await();
            StandInEmbedder.REORDERS.answer(call, exchange);
        };
        try (var clients = Executors.newCachedThreadPool()) {
            List<Future<Api.Reply>> waiting = Stream.generate(() -> clients.submit(() -> write(List.of("a"))))
                    .limit(3)
                    .toList();
            Api.eventually().until(() -> standIn.calls.size() == 3);
            write(List.of("a")).isProblem(429, "overloaded", "waiting for embedder 'remote'");
            upsert(List.of(Map.of("id", "own", "vector", vectorOf("x")))).ok();
            assertThat(api.post(C + "/search", Map.of("vector", vectorOf("x")))
                            .ok()
                            .get("hits"))
                    .hasSize(1);
            mended.countDown();
            for (Future<Api.Reply> reply : waiting) {
                reply.get().ok();
            }
        }
        assertThat(count()).isEqualTo(2);
    }

    @Test
    void aCollectionRefusesAnotherModelThanItRecorded(@TempDir Path directory) {
        String url = "--hakes.embedders.e.url=" + standIn.url();
        try (var first = Deployment.standalone(directory, url, "--hakes.embedders.e.model=old")) {
            first.api().put(C, Map.of("embedder", "e")).expect(201);
            first.api()
                    .post(C + "/points", Map.of("points", List.of(Map.of("id", "a", "document", "a"))))
                    .ok();
        }
        standIn.calls.clear();
        try (var second = Deployment.standalone(directory, url, "--hakes.embedders.e.model=new")) {
            second.api().awaitReady();
            second.api().post(C + "/search", Map.of("text", "a")).isProblem(503, "unavailable", "'old'", "'new'");
            second.api()
                    .post(C + "/points", Map.of("points", List.of(Map.of("id", "b", "document", "b"))))
                    .isProblem(503, "unavailable", "'old'", "'new'");
            assertThat(second.api()
                            .post(C + "/search", Map.of("vector", vectorOf("a")))
                            .ok()
                            .get("hits"))
                    .hasSize(1);
        }
        assertThat(standIn.calls).isEmpty();
    }

    @Test
    void aSmallServerRefusesVectorsBeyondItsHeapAndLogsNoKey(@TempDir Path directory) throws IOException {
        try (var small = Deployment.standaloneProcess(
                directory,
                List.of("-Xmx256m", "-XX:TieredStopAtLevel=1"),
                "--logging.level.io.hakes=trace",
                "--hakes.embedders.wide.url=" + standIn.url(),
                "--hakes.embedders.wide.key=" + KEY,
                "--hakes.embedders.wide.model=toy",
                "--hakes.embedders.wide.retries=0",
                "--hakes.embedders.wide.dimension=16384")) {
            small.api().awaitReady();
            small.api().put(C, Map.of("embedder", "wide")).expect(201);
            standIn.calls.clear();
            List<?> points = IntStream.range(0, 1000)
                    .mapToObj(i -> Map.of("id", i, "document", "a"))
                    .toList();
            small.api()
                    .post(C + "/points", Map.of("points", points))
                    .isProblem(400, "limit_exceeded", "smaller batches");
            assertThat(standIn.calls).isEmpty();

            for (int status : List.of(401, 403, 404, 500)) {
                standIn.behaviour = fails(status, "wrong key " + KEY);
                small.api().post(C + "/search", Map.of("text", "a")).expect(503);
            }
            assertThat(small.output("server"))
                    .contains("embedder 'wide' is OPEN")
                    .doesNotContain(KEY);
            assertThat(small.api().get("/actuator/prometheus").text())
                    .contains("embedder-wide")
                    .doesNotContain(KEY);
        }
    }

    @Test
    void theLocalModelFindsOtherWordsAndIgnoresTheBatch() {
        create("local");
        String longText = "the ship sails at dawn ".repeat(100);
        write(List.of("the vet treats a horse", "the bank lends us money", longText, longText + "rain".repeat(50_000)))
                .ok();
        assertThat(api.post(C + "/search", Map.of("text", "a doctor for animals"))
                        .ok()
                        .at("/hits/0/id")
                        .asString())
                .isEqualTo("p0");
        assertThat(stored("p3")).containsExactly(stored("p2"));
        upsert(List.of(Map.of("id", "alone", "document", "the bank lends us money")))
                .ok();
        assertThat(stored("alone")).hasSize(384).containsExactly(stored("p1"));
    }

    private static JsonNode create(String embedder) {
        JsonNode created = api.put(C, Map.of("embedder", embedder)).expect(201);
        standIn.calls.clear();
        return created;
    }

    private static Api.Reply write(List<String> texts) {
        return upsert(IntStream.range(0, texts.size())
                .mapToObj(i -> Map.of("id", "p" + i, "document", texts.get(i)))
                .toList());
    }

    private static Api.Reply upsert(List<?> points) {
        return api.post(C + "/points", Map.of("points", points));
    }

    private static float[] stored(String id) {
        JsonNode points = api.post(C + "/points/get", Map.of("ids", List.of(id), "include", List.of("vector")))
                .ok();
        return Api.JSON.treeToValue(points.at("/points/0/vector"), float[].class);
    }

    private static long count() {
        return api.post(C + "/points/count", Map.of()).ok().get("count").asLong();
    }

    private static List<String> sent() {
        return standIn.calls.stream().flatMap(call -> call.input().stream()).toList();
    }

    private static CircuitBreakerRegistry breakers() {
        return deployment.context("server").getBean(CircuitBreakerRegistry.class);
    }
}
