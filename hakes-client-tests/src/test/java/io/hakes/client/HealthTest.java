package io.hakes.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Shared;
import java.util.List;
import org.junit.jupiter.api.Test;

class HealthTest {
    @Test
    void theServerReportsItsHealthAndItsTraffic() {
        HakesCollection collection = Shared.newCollection(1, Metric.L2);
        collection.upsert(Point.of("a", 1));
        collection.search(Search.near(1));
        collection.search(Search.near(2));

        ClusterInfo cluster = Shared.CLIENT.cluster();
        assertThat(cluster.status()).isEqualTo(ClusterInfo.Status.HEALTHY);
        assertThat(cluster.version()).isNotBlank();
        assertThat(cluster.traffic().searchSeconds()).isPositive();
        assertThat(collection.traffic())
                .extracting(Traffic::searches, Traffic::writes)
                .containsExactly(2L, 1L);
    }

    @Test
    void aServerOfTheFirstReleaseHasAnUnknownStatusAndNoProblems() {
        try (Relay relay = new Relay()) {
            relay.next(Relay.answer(200, "{\"nodes\": [], \"kernel\": \"scalar\"}"));
            assertThat(Shared.client(relay.url()).build().cluster()).isEqualTo(new ClusterInfo(List.of(), "scalar"));
        }
    }
}
