package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.OnEveryTopology;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Keyword and hybrid searches. {@link Model} compares keyword scores with plain BM25 under random writes. */
@OnEveryTopology
class TextApiTest {

    private static final float[] EAST = {1, 0};

    private final Topology topology;

    TextApiTest(Topology topology) {
        this.topology = topology;
    }

    @Test
    void aQueryIsPlainTextAndPagesThroughTies() {
        TestCollection c = manuals();

        assertThat(ids(c.search(Map.of("text", "What is curl exit code 60?")))).startsWith("sixty");
        assertThat(ids(c.search(Map.of("text", "\"(exit* AND -code:[60 TO")))).startsWith("sixty");
        assertThat(c.search(Map.of("text", "the of"))).isEmpty();
        JsonNode first = c.search(Map.of("text", "exit", "k", 1)).get(0);
        assertThat(ids(c.search(
                        Map.of("text", "exit", "after", Map.of("score", first.get("score"), "id", first.get("id"))))))
                .isEqualTo(ids(c.search(Map.of("text", "exit", "offset", 1))))
                .hasSize(2);
        assertThat(ids(c.search(Map.of("text", "exit curl", "groupBy", Map.of("key", "tool")))))
                .hasSize(2);
        assertThat(c.post("/points/delete", Map.of("filter", Map.of("$text", "exits CURL")))
                        .ok()
                        .get("deleted")
                        .asInt())
                .isEqualTo(2);
        assertThat(ids(c.search(Map.of("text", "exit")))).containsExactly("wget");
    }

    @Test
    void amongThousandsOfTiesTheLowestIdsWin() {
        TestCollection c = topology.collection(2, "cosine");
        setLanguage(c, "english");
        List<String> ids = new ArrayList<>(
                IntStream.range(1000, 4000).mapToObj(Integer::toString).toList());
        Collections.shuffle(ids, new Random(1));
        c.upsert(ids.stream()
                .map(id -> chunk(id, "curl", id.equals("3999") ? "exit" : "exit code", 1, 0))
                .toList());
        Collections.sort(ids);
        Collections.rotate(ids, 1);

        for (int k : new int[] {1, 10, 200, 1000}) {
            assertThat(ids(c.search(Map.of("text", "exit", "k", k)))).isEqualTo(ids.subList(0, k));
        }
    }

    @Test
    void aHybridHitHasTheFusedScoreBesideThatOfEachSide() {
        TestCollection c = manuals();
        Map<String, Object> both = Map.of("text", "code 60", "vector", EAST);

        JsonNode hits = c.search(both);

        assertThat(ids(hits)).containsExactly("sixty", "seven", "intro", "wget");
        assertThat(hits.get(0).get("keywordScore"))
                .isEqualTo(c.search(with(both, "mode", "keyword")).get(0).get("score"));
        assertThat(hits.get(2).get("vectorScore"))
                .isEqualTo(c.search(with(both, "mode", "vector")).get(0).get("score"));
        assertThat(hits.get(2).has("keywordScore")).isFalse();
        assertThat(hits.get(0).get("score").asDouble()).isCloseTo(0.5 + 0.5 * 0.6, within(1e-6));
        assertThat(c.search(with(both, "fusion", Map.of("method", "rrf")))
                        .get(0)
                        .get("score")
                        .asDouble())
                .isCloseTo(0.5 / 61 + 0.5 / 63, within(1e-6));
        assertThat(ids(c.search(with(both, "fusion", Map.of("keywordWeight", 0)))))
                .containsExactly("intro", "seven", "sixty", "wget");
    }

    @Test
    void aHybridSearchTakesTheOptionsOfAnyOther() {
        TestCollection c = manuals();
        Map<String, Object> both = Map.of("text", "code 60", "vector", EAST);

        assertThat(ids(c.search(with(both, "offset", 2)))).containsExactly("intro", "wget");
        assertThat(ids(c.search(with(both, "groupBy", Map.of("key", "tool"))))).containsExactly("sixty", "wget");
        assertThat(ids(c.search(with(both, "diversity", 1)))).startsWith("sixty", "intro");
        assertThat(ids(c.search(with(both, "filter", Map.of("tool", "wget"))))).containsExactly("wget");
        assertThat(ids(c.search(Map.of("text", "code 60", "id", "sixty"))))
                .hasSize(3)
                .doesNotContain("sixty");
        assertThat(c.search(with(both, "scoreThreshold", 0.9)))
                .extracting(hit -> hit.get("id").asString() + ":" + hit.has("vectorScore"))
                .containsExactlyInAnyOrder("intro:true", "sixty:false", "seven:false", "wget:false");
        assertThat(c.post("/search", with(both, "explain", true))
                        .ok()
                        .at("/explanation/filterMillis")
                        .asDouble())
                .isPositive();
    }

    @Test
    void turningItOnKeepsTheTrainedIndexAndItsAnswers() {
        TestCollection c = topology.collection(8, "l2");
        c.upsert(randomPoints(400, 8));
        c.upsert(Map.of("id", "doc", "vector", new float[8], "document", "Die Häuser"));
        c.run("build");
        c.run("train");
        JsonNode parameters = topology.api().get(c.path() + "/parameters").ok();

        setLanguage(c, "english");
        assertThat(c.search(Map.of("text", "Haus"))).isEmpty();
        setLanguage(c, "german");

        assertThat(ids(c.search(Map.of("text", "Haus")))).containsExactly("doc");
        assertThat(topology.api().get(c.path() + "/parameters").ok()).isEqualTo(parameters);
        assertThat(c.nearest(5, new float[8])).hasSize(5).startsWith("doc");
    }

    @Test
    void whatCannotBeDoneIsRefusedWithTheWayOut() {
        TestCollection plain = topology.collection(2, "cosine");
        plain.post("/search", Map.of("text", "a")).isProblem(400, "invalid_request", "text index", "PATCH");
        plain.post("/points/count", Map.of("filter", Map.of("$text", "a"))).isProblem(400, "invalid_request", "$text");
        assertThat(plain.search(Map.of("text", "a", "vector", EAST))).isEmpty();
        topology.api()
                .send("PATCH", plain.path(), Map.of("text", Map.of("language", "klingon")))
                .isProblem(400, "invalid_request", "text.language", "english");

        TestCollection c = manuals();
        c.post("/search", Map.of("text", " ")).isProblem(400, "invalid_request", "text is empty");
        c.post("/search", Map.of("text", "x ".repeat(20_000))).isProblem(400, "limit_exceeded", "text has");
        c.post("/search", Map.of("text", "a", "mode", "hybrid")).isProblem(400, "invalid_request", "no embedder");
        c.post("/search", Map.of("vector", EAST, "mode", "keyword")).isProblem(400, "invalid_request", "needs a text");
        c.post("/search", Map.of("vector", EAST, "fusion", Map.of())).isProblem(400, "invalid_request", "fusion");
        c.post("/search", Map.of("text", "a", "scoreThreshold", 1)).isProblem(400, "invalid_request", "scoreThreshold");
        c.post("/search", Map.of("text", "a", "vector", EAST, "after", Map.of("score", 1, "id", "a")))
                .isProblem(400, "invalid_request", "after cannot go with a hybrid");
        c.post("/points", Map.of("points", List.of(), "replace", Map.of("$text", "curl")))
                .isProblem(400, "invalid_request", "replace");
        assertThat(c.count()).isEqualTo(4);
    }

    private TestCollection manuals() {
        TestCollection c = topology.collection(2, "cosine");
        c.upsert(List.of(
                chunk("intro", "curl", "The tool curl transfers data", 1, 0),
                chunk("seven", "curl", "curl exit code 7: no connection", 4, 3)));
        setLanguage(c, "english");
        c.upsert(List.of(
                chunk("sixty", "curl", "curl exit code 60: bad certificate", 3, 4),
                chunk("wget", "wget", "wget exit code 4: network failure", 0, 1)));
        return c;
    }

    private void setLanguage(TestCollection c, String language) {
        topology.api()
                .send("PATCH", c.path(), Map.of("text", Map.of("language", language)))
                .ok();
        Api.eventually().until(() -> c.describe().at("/text/state").asString().equals("ready"));
    }

    private static Map<String, Object> chunk(String id, String tool, String document, float... vector) {
        return Map.of("id", id, "vector", vector, "metadata", Map.of("tool", tool), "document", document);
    }

    private static Map<String, Object> with(Map<String, Object> request, String field, Object value) {
        Map<String, Object> more = new HashMap<>(request);
        more.put(field, value);
        return more;
    }
}
