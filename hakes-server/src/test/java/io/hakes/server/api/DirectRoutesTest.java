package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.point;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.server.reactive.observation.ServerRequestObservationContext;

/** A search or an upsert skips WebFlux, unless it is odd, as when its path escapes a letter. No caller may notice. */
@ExtendWith(Topology.Cleanup.class)
class DirectRoutesTest {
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
        /points       | 400 | {"points": [{"id": "a", "vector": [1]}]}
        /points       | 200 | {"points": []}
        """)
    void bothWaysAnswerAlike(String route, int status, String body) {
        collection.upsert(List.of(point("é", 5, 6), point("b", 1, 1)));
        String path = collection.path() + route;
        Api.Reply quick = api.post(path, body);
        Api.Reply usual = api.post(path.replace("/collections", "/%63ollections"), body);

        assertThat(quick.status()).isEqualTo(status);
        assertThat(quick.status()).isEqualTo(usual.status());
        assertThat(quick.text()).isEqualTo(usual.text().replace("%63", "c"));
        assertThat(headersOf(quick)).isEqualTo(headersOf(usual));
    }

    /** WebFlux would answer these too, so the test looks for the one trace that it leaves: its exchange. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        application/json                 | */*                                        | true
        application/json; charset=utf-8  | application/json, text/plain, */*          | true
        Application/JSON;charset="UTF-8" | text/html, application/*;q=0.2             | true
        application/json                 | application/json, application/problem+json | true
        application/vnd.example+json     | application/json                           | false
        """)
    void ordinaryMediaTypesTakeTheShortWay(String type, String accept, boolean shortWay) {
        List<Observation.Context> seen = new CopyOnWriteArrayList<>();
        String path = collection.path() + "/search";
        Topology.STANDALONE
                .deployment()
                .context("server")
                .getBean(ObservationRegistry.class)
                .observationConfig()
                .observationFilter(context -> {
                    if (context.getHighCardinalityKeyValues().stream()
                            .anyMatch(tag -> tag.getValue().equals(path))) {
                        seen.add(context);
                    }
                    return context;
                });

        api.send("POST", path, "{\"vector\": [1, 2]}", "Content-Type", type, "Accept", accept)
                .ok();

        Api.eventually().until(() -> !seen.isEmpty());
        assertThat(seen.getFirst() instanceof ServerRequestObservationContext).isEqualTo(!shortWay);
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

    private static Map<String, List<String>> headersOf(Api.Reply reply) {
        Map<String, List<String>> headers = new TreeMap<>(reply.headers().map());
        headers.keySet().removeIf("content-length"::equalsIgnoreCase);
        return headers;
    }
}
