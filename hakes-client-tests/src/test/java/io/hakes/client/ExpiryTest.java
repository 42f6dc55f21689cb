package io.hakes.client;

import static io.hakes.client.harness.Shared.CLIENT;
import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newCollection;
import static io.hakes.client.harness.Shared.newName;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExpiryTest {
    private static final Instant FAR_OFF = Instant.parse("2100-01-01T00:00:00.250Z");

    @Test
    void aPointsOwnExpiryComesBackFromEveryRead() {
        HakesCollection collection = newCollection(1, Metric.L2);
        Point expiring = Point.of("a", 0).withExpiresAt(FAR_OFF).with("n", 1L).withDocument("text");
        Point lasting = Point.of("b", 1);
        collection.upsertAll(List.of(
                expiring, lasting, Point.of("expired", 0).withExpiresAt(Instant.parse("2020-01-01T00:00:00Z"))));

        assertThat(expiring.expiresAt()).isEqualTo(FAR_OFF);
        assertThat(expiring).isNotEqualTo(expiring.withExpiresAt(null));
        assertThat(collection.get(List.of("a", "b", "expired"))).containsExactly(expiring, lasting);
        assertThat(collection.scroll(Scroll.all().include(Include.values()))).containsExactly(expiring, lasting);
        assertThat(collection.search(Search.near(0).include(Include.values())))
                .extracting(Hit::point)
                .containsExactly(expiring, lasting);
    }

    @Test
    void theCollectionsTimeToLiveExpiresPointsThatHaveNoExpiryOfTheirOwn() {
        HakesCollection collection = CLIENT.collection(newName());
        CollectionSpec spec = CollectionSpec.of(1, Metric.L2).ttl(Duration.ofSeconds(1));
        assertThat(collection.create(spec).ttlSeconds()).isOne();
        collection.upsert(Point.of("brief", 0), Point.of("own", 0).withExpiresAt(FAR_OFF));
        await().untilAsserted(() -> assertThat(collection.scroll(Scroll.all()))
                .extracting(Point::id)
                .containsExactly("own"));
    }

    @Test
    void theTimeToLiveCanBeSetKeptAndRemoved() {
        HakesCollection collection = newCollection(1, Metric.L2);
        assertThat(collection.info().ttlSeconds()).isNull();
        assertThat(collection.setTtl(Duration.ofDays(1)).ttlSeconds()).isEqualTo(86_400);
        assertThat(collection.setTargetRecall(0.9).ttlSeconds()).isEqualTo(86_400);
        assertFails(() -> collection.setTtl(Duration.ZERO), "invalid_request", "ttlSeconds");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> collection.setTtl(Duration.ofMillis(1500)))
                .withMessageContaining("whole seconds");
        assertThat(collection.removeTtl().ttlSeconds()).isNull();
    }
}
