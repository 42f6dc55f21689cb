package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests are checked before any stage sees them, so one topology does. */
@ExtendWith(Topology.Cleanup.class)
class BadInputTest {
    private final Api api = Topology.STANDALONE.api();

    @ParameterizedTest
    @CsvFileSource(resources = "/bad-bodies.csv", delimiter = '|', quoteCharacter = '~')
    void aBadBodyIsNamedAndChangesNothing(String route, String body, String detail) {
        TestCollection c = Topology.STANDALONE.collection(2, "l2");
        long sequence = c.upsert(List.of(point("a", 5, 6)));
        c.post(route, body).isProblem(400, "invalid_request", detail);
        assertThat(c.upsert(List.of())).isEqualTo(sequence);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a%20b", "..%2Fx", ".hidden", "%C3%A9", "a%7Bb%7D"})
    void aNameOutsideTheAlphabetIsRefused(String name) {
        api.put("/v1/collections/" + name, Map.of("dimension", 2, "metric", "l2"))
                .isProblem(400, "invalid_request", "not a valid name");
    }

    @Test
    void aCollectionNeedsASoundDimensionAndMetric() {
        api.put("/v1/collections/x", Map.of("dimension", 16_385, "metric", "l2"))
                .isProblem(400, "limit_exceeded", "dimension", "16384");
        api.put("/v1/collections/x", Map.of("dimension", 2, "metric", "hamming"))
                .isProblem(400, "invalid_request", "one of cosine, dot, l2");
        api.put("/v1/collections/x", Map.of("dimension", 2)).isProblem(400, "invalid_request", "metric is required");
        api.get("/v1/collections/x").isProblem(404, "collection_not_found", "'x'");
    }

    @Test
    void aQueryParameterIsRefusedAndChangesNothing() {
        TestCollection c = Topology.STANDALONE.collection(2, "l2");
        long sequence = c.upsert(List.of(point("a", 5, 6)));
        c.post("/points/delete?dryRun=true", "{\"ids\": [\"a\"]}").isProblem(400, "invalid_request", "'dryRun=true'");
        c.post("/search?k=1", "{\"id\": \"a\"}").isProblem(400, "invalid_request", "no query parameters");
        api.get("/v1/jobs?collection=x").isProblem(400, "invalid_request", "no query parameters");
        api.get("/v1/collections/restore?policy=id").isProblem(400, "invalid_request", "no query parameters");
        api.get("/v1/jobs?").ok();
        assertThat(c.upsert(List.of())).isEqualTo(sequence);
    }

    @Test
    void theFrameworksOwnRefusalsAreProblemsToo() {
        api.get("/v1/nothing").isProblem(404, "not_found", "route");
        api.post("/v1/cluster", "{}").isProblem(405, "method_not_allowed", "GET");
        api.send("PUT", "/v1/collections/x", "{}", "Content-Type", "text/plain")
                .isProblem(415, "unsupported_media_type", "application/json");
        api.put("/v1/collections/x", "").isProblem(400, "invalid_request", "JSON object");
    }
}
