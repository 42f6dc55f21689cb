package io.hakes.bench.stress;

import io.hakes.bench.harness.server.RestClient;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/** One search of the soak, for the points of a tenant on its first {@code shelves} shelves. */
record SoakSearch(Mode mode, String tenant, int shelves) {
    private static final int K = 10;

    enum Mode {
        VECTOR,
        KEYWORD,
        HYBRID
    }

    Map<String, Object> request(WriteGenerator.Source query) {
        Map<String, Object> request = new HashMap<>(Map.of("tenant", tenant, "k", K));
        if (mode != Mode.KEYWORD) {
            request.put("vector", RestClient.base64(query.vector()));
        }
        if (mode != Mode.VECTOR) {
            // Every point then matches, so there must be k hits.
            request.put("text", query.text() + " " + WriteGenerator.COMMON_WORD);
        }
        if (shelves < WriteGenerator.SHELVES) {
            request.put("filter", Map.of("shelf", Map.of("$lt", shelves)));
        }
        return request;
    }

    /** There must be k distinct hits of this tenant and these shelves, which had not expired when it was sent. */
    boolean accepts(JsonNode hits, Instant sent) {
        long right = hits.valueStream()
                .filter(hit -> hit.at("/metadata/owner").asString("").equals(tenant))
                .filter(hit -> hit.at("/metadata/shelf").asInt() < shelves)
                .filter(hit -> !hit.has("expiresAt")
                        || Instant.parse(hit.get("expiresAt").asString()).isAfter(sent))
                .map(hit -> hit.get("id").asString())
                .distinct()
                .count();
        return right == K && hits.size() == K;
    }
}
