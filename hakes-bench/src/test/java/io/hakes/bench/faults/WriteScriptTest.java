package io.hakes.bench.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.faults.history.Change;
import io.hakes.bench.faults.history.Point;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** The points of an upsert stand in for a response, since they have the same fields. */
class WriteScriptTest {
    /** The first lane of tenant 1. */
    private static final int LANE = 8;

    private final WriteScript script = new WriteScript(1, Features.ALL);

    @Test
    void tenantsShareIdsAndAPointIsRightOnlyForItsOwnTenant() {
        JsonNode points = points(LANE, 1);

        assertThat(points.findValuesAsString("id")).isEqualTo(points(0, 1).findValuesAsString("id"));
        assertThat(script.read(1, points)).containsOnlyKeys(LANE);
        assertThat(written(1, points)).containsOnly(1);
        assertThat(written(0, points)).containsOnly(Point.OF_ANOTHER_TENANT);
        assertThat(script.read(script.tenants() - 1, points(LANE + 3, 1))).containsOnlyKeys(WriteScript.ERASED_LANE);
    }

    @Test
    void anExpiredPointIsRecognisedEvenWithoutItsExpiry() {
        JsonNode points = points(LANE, next(Change.Type.UPSERT_EXPIRED, 0));
        points.forEach(point -> ((ObjectNode) point).remove("expiresAt"));

        assertThat(written(1, points)).containsOnly(Point.EXPIRED);
    }

    @Test
    void aPointThatHasLostItsFutureExpiryIsGarbled() {
        JsonNode points = points(LANE, 1);
        points.forEach(point -> ((ObjectNode) point).remove("expiresAt"));

        assertThat(written(1, points)).containsOnly(1, Point.GARBLED);
    }

    @Test
    void anIdCountsAsExpiredUntilItIsUpsertedAgain() {
        int expiry = next(Change.Type.UPSERT_EXPIRED, 0);
        assertThat(script.expiredIds(LANE, expiry - 1)).isEmpty();
        assertThat(script.expiredIds(LANE, expiry))
                .hasSameElementsAs(points(LANE, expiry).findValuesAsString("id"));

        for (int upsert = expiry; upsert < 100; ) {
            upsert = next(Change.Type.UPSERT, upsert);
            assertThat(script.expiredIds(LANE, upsert))
                    .doesNotContainAnyElementsOf(points(LANE, upsert).findValuesAsString("id"));
        }
    }

    @Test
    void theFirstReleaseIsSentNothingThatItDoesNotKnow() {
        WriteScript first = new WriteScript(1, Features.FIRST_RELEASE);

        for (int version = 1; version < 100; version++) {
            WriteScript.Request request = first.request(LANE, version);
            assertThat(JsonMapper.shared().writeValueAsString(request.body()))
                    .doesNotContain("\"tenant\"", "expiresAt", "replace", "$id");
        }
    }

    private int next(Change.Type type, int after) {
        return IntStream.range(after + 1, 1000)
                .filter(version -> script.change(LANE, version).type() == type)
                .findFirst()
                .orElseThrow();
    }

    private JsonNode points(int lane, int version) {
        JsonNode body =
                JsonMapper.shared().valueToTree(script.request(lane, version).body());
        return body.path("points");
    }

    private List<Integer> written(int tenant, JsonNode points) {
        return script.read(tenant, points).values().stream()
                .flatMap(List::stream)
                .map(Point::written)
                .toList();
    }
}
