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
import org.junit.jupiter.params.provider.CsvSource;

/** A search in plain JSON skips Spring's dispatch, and one that names a charset does not. No caller may notice. */
@ExtendWith(Topology.Cleanup.class)
class SearchShortcutTest {
    private final Api api = Topology.STANDALONE.api();
    private final TestCollection collection = Topology.STANDALONE.collection(2, "l2");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        /search       | 200 | {"vector": [1, 2], "include": ["vector", "metadata"]}
        /search       | 404 | {"id": "absent"}
        /search       | 400 | {"vector": [1, 2], "K": 1}
        /search       | 400 | {"vector": [1, 2]} {}
        /search       | 400 | {"vector": [1,
        /search       | 400 | null
        /search       | 400 | ''
        /search/batch | 200 | {"searches": [{"vector": "AACAPwAAAEA="}, {"id": "é"}]}
        /search/batch | 400 | {"searches": [{"vector": "?"}]}
        """)
    void bothWaysAnswerAlike(String route, int status, String body) {
        collection.upsert(List.of(point("é", 5, 6), point("b", 1, 1)));
        String path = collection.path() + route;
        Api.Reply quick = api.post(path, body);
        Api.Reply usual = api.send("POST", path, body, "Content-Type", "application/json; charset=utf-8");
        assertThat(quick.status()).isEqualTo(status);
        assertThat(quick).isEqualTo(usual);
    }

    @Test
    void whatIsNotAPostOfJsonIsStillRefused() {
        String path = collection.path() + "/search";
        api.put(path, "{}").isProblem(405, "method_not_allowed", "POST");
        api.send("POST", path, "{}", "Content-Type", "text/plain").isProblem(415, "unsupported_media_type", "json");
        api.send("POST", path, Map.of("vector", new float[2]), "Accept", "text/html")
                .isProblem(406, "not_acceptable", "Accept");
    }

    @Test
    void aSearchIsCountedUnderItsRoute() {
        api.post("/v1/collections/absent/search/batch", "{\"searches\": [{\"id\": 1}]}")
                .isProblem(404, "collection_not_found", "absent");
        Api.eventually()
                .untilAsserted(() -> assertThat(api.get("/actuator/prometheus").text())
                        .containsPattern("http_server_requests_seconds_count.*status=\"404\","
                                + "uri=\"/v1/collections/\\{name}/search/batch\""));
    }
}
