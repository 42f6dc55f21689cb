package io.hakes.client.boot;

import io.hakes.client.ReactiveHakesClient;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.ReactiveHealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.context.annotation.Bean;

/** Adds {@code hakes} to the application's health: up if a gateway takes the key, and the service is available. */
@AutoConfiguration(after = HakesClientAutoConfiguration.class)
@ConditionalOnClass(ReactiveHealthIndicator.class)
@ConditionalOnSingleCandidate(ReactiveHakesClient.class)
public final class HakesHealthAutoConfiguration {
    HakesHealthAutoConfiguration() {}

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
