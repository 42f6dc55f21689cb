package io.hakes.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

class SoakSearchTest {
    private static final Instant SENT = Instant.parse("2020-01-01T00:00:00Z");
    private static final Instant LATER = SENT.plusMillis(1);

    @Test
    void tenHitsOfTheTenantAndItsShelvesPass() {
        assertThat(acceptsNineAnd(List.of(hit(9, "a", 2, LATER)))).isTrue();
    }

    @Test
    void aHitThatHasExpiredOrIsOfAnotherTenantOrShelfFails() {
        assertThat(acceptsNineAnd(List.of(hit(9, "a", 0, SENT)))).isFalse();
        assertThat(acceptsNineAnd(List.of(hit(9, "b", 0, LATER)))).isFalse();
        assertThat(acceptsNineAnd(List.of(hit(9, "a", 3, LATER)))).isFalse();
    }

    @Test
    void aMissingOrRepeatedHitFails() {
        assertThat(acceptsNineAnd(List.of())).isFalse();
        assertThat(acceptsNineAnd(List.of(hit(0, "a", 0, LATER)))).isFalse();
    }

    private static boolean acceptsNineAnd(List<Object> more) {
        List<Object> hits = new ArrayList<>(more);
        for (int id = 0; id < 9; id++) {
            hits.add(Map.of("id", "" + id, "metadata", Map.of("owner", "a", "shelf", 0)));
        }
        return new SoakSearch(SoakSearch.Mode.HYBRID, "a", 3)
                .accepts(JsonMapper.shared().valueToTree(hits), SENT);
    }

    private static Object hit(int id, String owner, int shelf, Instant expiresAt) {
        return Map.of(
                "id", "" + id, "metadata", Map.of("owner", owner, "shelf", shelf), "expiresAt", expiresAt.toString());
    }
}
