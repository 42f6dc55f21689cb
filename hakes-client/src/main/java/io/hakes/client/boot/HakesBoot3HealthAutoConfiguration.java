package io.hakes.client.boot;

import io.hakes.client.ReactiveHakesClient;
import org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.ReactiveHealthIndicator;
import org.springframework.boot.actuate.health.Status;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.context.annotation.Bean;

/** As {@link HakesHealthAutoConfiguration}, for Spring Boot 3, which has the same types in other packages. */
@AutoConfiguration(after = HakesClientAutoConfiguration.class)
@ConditionalOnClass({ReactiveHealthIndicator.class, ConditionalOnEnabledHealthIndicator.class})
@ConditionalOnSingleCandidate(ReactiveHakesClient.class)
final class HakesBoot3HealthAutoConfiguration {
    @Bean
    @ConditionalOnEnabledHealthIndicator("hakes")
    @ConditionalOnMissingBean(name = {"hakesHealthIndicator", "hakesHealthContributor"})
    ReactiveHealthIndicator hakesHealthIndicator(ReactiveHakesClient client) {
        return () -> HealthCheck.run(client)
                .map(check -> Health.status(check.up() ? Status.UP : Status.DOWN)
                        .withDetails(check.details())
                        .build());
    }
}
