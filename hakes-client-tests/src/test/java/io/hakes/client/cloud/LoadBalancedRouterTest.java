package io.hakes.client.cloud;

import static io.hakes.client.harness.Shared.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.HakesClient;
import io.hakes.client.HakesException;
import io.hakes.client.harness.Applications;
import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Server;
import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.boot.health.actuate.endpoint.HealthEndpoint;
import org.springframework.boot.health.contributor.Status;
import org.springframework.context.ConfigurableApplicationContext;

class LoadBalancedRouterTest {
    @AutoClose
    private final Relay relay = new Relay();

    @Test
    void aBreakerOpensOnSilenceButNotOnRefusals() {
        try (ConfigurableApplicationContext application = start("lb://hakes")) {
            HakesClient client = application.getBean(HakesClient.class);
            for (int i = 0; i < 5; i++) {
                relay.next(Relay.refuse(503, "unavailable", 0));
                assertFails(client::cluster, "unavailable", "not now");
            }
            assertThat(application
                            .getBean(HealthEndpoint.class)
                            .healthForPath("hakes")
                            .getStatus())
                    .isEqualTo(Status.UP);
            assertThat(application
                            .getBean(MeterRegistry.class)
                            .get("hakes.client.requests")
                            .tag("outcome", "unavailable")
                            .timer()
                            .count())
                    .isEqualTo(5);

            relay.next(Relay.answer(502, ""), Relay.answer(502, ""));
            assertFails(client::cluster, HakesException.BAD_ANSWER, "502");
            assertFails(client::cluster, HakesException.BAD_ANSWER, "502");
            assertFails(client::cluster, HakesException.CIRCUIT_OPEN, "service 'hakes'");
            assertThat(relay.requests()).hasSize(8);
        }
    }

    @Test
    void aServiceWithNoInstanceIsNamed() {
        try (ConfigurableApplicationContext application = start("lb://misspelt")) {
            assertFails(application.getBean(HakesClient.class)::cluster, HakesException.UNREACHABLE, "'misspelt'");
        }
    }

    private ConfigurableApplicationContext start(String url) {
        return Applications.of()
                .run(
                        "--hakes.client.url=" + url,
                        "--hakes.client.api-key=" + Server.API_KEY,
                        "--hakes.client.retries=0",
                        "--resilience4j.circuitbreaker.configs.hakes.sliding-window-size=2",
                        "--resilience4j.circuitbreaker.configs.hakes.failure-rate-threshold=100",
                        "--spring.cloud.discovery.client.simple.instances.hakes[0].uri=" + relay.url());
    }
}
