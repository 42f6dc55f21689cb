package io.hakes.server.health;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** Reads the health that a server shows. */
final class ClusterHealth {
    private ClusterHealth() {}

    /** Waits until the status and the kinds of the problems are exactly these, and the gauges agree. */
    static JsonNode await(Api api, String status, String... kinds) {
        JsonNode[] seen = new JsonNode[1];
        Api.eventually().pollInterval(Duration.ofMillis(100)).untilAsserted(() -> {
            seen[0] = api.get("/v1/cluster").ok();
            assertThat(seen[0].get("problems").findValuesAsString("kind"))
                    .as(seen[0]::toString)
                    .containsExactly(kinds);
            assertThat(seen[0].get("status").asString()).isEqualTo(status);
            assertThat(kindsInGauges(api)).containsExactlyInAnyOrder(kinds);
        });
        return seen[0];
    }

    static JsonNode node(Api api, Api of) {
        return api.get("/v1/cluster")
                .ok()
                .get("nodes")
                .valueStream()
                .filter(node -> node.get("address").asString().equals(of.base().toString()))
                .findFirst()
                .orElse(Api.JSON.missingNode());
    }

    private static List<String> kindsInGauges(Api api) {
        return Pattern.compile("hakes_problems\\{kind=\"(\\w+)\"} (\\d+)")
                .matcher(api.get("/actuator/prometheus").text())
                .results()
                .flatMap(gauge -> Collections.nCopies(Integer.parseInt(gauge.group(2)), gauge.group(1)).stream())
                .toList();
    }
}
