package io.hakes.client;

import static io.hakes.client.harness.Shared.CLIENT;
import static io.hakes.client.harness.Shared.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.harness.Shared;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeyTest {
    @Test
    void aKeyHasItsLimitsUntilItIsRevokedAndAgainOnceItIsRestored() {
        HakesCollection notes = Shared.newMultiTenantCollection(1, Metric.L2);
        Instant expiry = Instant.parse("2999-01-01T00:00:00Z");
        ApiKey made = CLIENT.createKey(KeySpec.of("shop", Access.WRITE)
                .collections(notes.name())
                .tenant("acme")
                .expiresAt(expiry)
                .requestsPerSecond(1000));
        HakesClient limited = HakesClient.builder(Shared.URL).apiKey(made.key()).build();

        assertThat(made.toString()).contains("shop").doesNotContain(made.key());
        assertThat(CLIENT.keys())
                .contains(new ApiKey(
                        made.id(),
                        "shop",
                        Access.WRITE,
                        List.of(notes.name()),
                        "acme",
                        expiry,
                        1000,
                        made.createdAt(),
                        null));
        assertThat(limited.currentKey())
                .isEqualTo(new CurrentKey("shop", Access.WRITE, List.of(notes.name()), "acme", expiry, 1000, false));
        assertThat(CLIENT.currentKey().managesKeys()).isTrue();
        limited.collection(notes.name()).upsert(Point.of("a", 1));
        assertThat(notes.tenant("acme").withConsistency(Consistency.STRONG).count())
                .isOne();
        assertFails(limited::keys, "forbidden", "");

        String backup = CLIENT.backupKeys();
        CLIENT.revokeKey(made.id());
        assertFails(limited::currentKey, "unauthorized", "");
        assertFails(() -> CLIENT.revokeKey(made.id()), "key_not_found", "");

        assertThat(CLIENT.restoreKeys(backup)).isOne();
        assertThat(limited.currentKey().name()).isEqualTo("shop");
    }
}
