package io.hakes.client;

import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newCollection;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Shared;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.tck.TestObservationRegistry;
import io.micrometer.observation.transport.SenderContext;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ObservationTest {
    @AutoClose
    private final Relay relay = new Relay();

    private final TestObservationRegistry registry = TestObservationRegistry.create();
    private final HakesClient client =
            Shared.client(relay.url()).observationRegistry(registry).build();
    private final String name = newCollection(1, Metric.L2).name();

    @Test
    void aCallWithItsRetriesIsOneObservationUnderTheCallers() {
        relay.next(Relay.refuse(429, "overloaded", 0));
        Observation parent = Observation.createNotStarted("caller", registry);
        parent.observe(() -> client.collection(name).count());
        assertThat(registry)
                .hasNumberOfObservationsWithNameEqualTo("hakes.client.requests", 1)
                .hasObservationWithNameEqualTo("hakes.client.requests")
                .that()
                .hasLowCardinalityKeyValue("operation", "count")
                .hasLowCardinalityKeyValue("outcome", "success")
                .hasParentObservationEqualTo(parent)
                .hasBeenStopped();
    }

    @Test
    void aFailureIsTaggedWithItsCode() {
        assertFails(client.collection("absent")::info, "collection_not_found", "absent");
        assertThat(registry)
                .hasSingleObservationThat()
                .hasLowCardinalityKeyValue("outcome", "collection_not_found")
                .hasError()
                .hasBeenStopped();
    }

    @Test
    void aTracersHeadersReachTheServer() {
        registry.observationConfig().observationHandler(new ObservationHandler<SenderContext<Object>>() {
            @Override
            public void onStart(SenderContext<Object> context) {
                context.getSetter().set(context.getCarrier(), "traceparent", "00-1-2-01");
            }

            @Override
            public boolean supportsContext(Observation.Context context) {
                return context instanceof SenderContext;
            }
        });
        client.collection(name).count();
        assertThat(relay.requests().getFirst().headers().getFirst("traceparent"))
                .isEqualTo("00-1-2-01");
    }
}
