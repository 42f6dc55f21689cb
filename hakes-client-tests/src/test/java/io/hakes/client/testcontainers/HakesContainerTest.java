package io.hakes.client.testcontainers;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.HakesClient;
import io.hakes.client.harness.Applications;
import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Server;
import java.net.URI;
import org.junit.jupiter.api.Test;
import org.springframework.boot.testcontainers.service.connection.ServiceConnection;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** Tests all but Docker's part: the wiring is real, and a server process stands where the container would. */
class HakesContainerTest {

    /** As docs/client.md shows it. */
    static class Containers {
        @Bean
        @ServiceConnection
        HakesContainer hakes() {
            return new HakesContainer("hakes:0.2.0");
        }
    }

    static class WithoutDocker extends Containers {
        static Relay relay;

        @Override
        @Bean
        @ServiceConnection
        HakesContainer hakes() {
            HakesContainer container = new HakesContainer("hakes:0.2.0") {
                @Override
                public void start() {}

                @Override
                public String getHost() {
                    return "127.0.0.1";
                }

                @Override
                public Integer getMappedPort(int port) {
                    assertThat(port).isEqualTo(8080);
                    return URI.create(relay.url()).getPort();
                }
            };
            return container.withEnv("HAKES_API_KEY", Server.API_KEY);
        }
    }

    @Test
    void eachContainerHasItsOwnKeyAndExposesTheServersPort() {
        HakesContainer container = new Containers().hakes();
        assertThat(container.getExposedPorts()).containsExactly(8080);
        assertThat(container.getEnv()).containsExactly("HAKES_API_KEY=" + container.getApiKey());
        assertThat(container.getApiKey()).isNotEqualTo(new Containers().hakes().getApiKey());
    }

    @Test
    void aServiceConnectionOverridesTheProperties() {
        WithoutDocker.relay = new Relay();
        try (Relay relay = WithoutDocker.relay;
                ConfigurableApplicationContext application =
                        Applications.of(WithoutDocker.class).run("--hakes.client.url=unused")) {
            assertThat(application.getBean(HakesClient.class).cluster().nodes()).hasSize(3);
            assertThat(relay.requests().getFirst().headers().getFirst("Authorization"))
                    .isEqualTo("Bearer " + Server.API_KEY);
        }
    }
}
