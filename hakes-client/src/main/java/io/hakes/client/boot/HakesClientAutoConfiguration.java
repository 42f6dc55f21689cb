package io.hakes.client.boot;

import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.reactor.circuitbreaker.operator.CircuitBreakerOperator;
import io.hakes.client.HakesClient;
import io.hakes.client.ReactiveHakesClient;
import io.hakes.client.Router;
import io.hakes.client.cloud.LoadBalancedRouter;
import io.micrometer.observation.ObservationRegistry;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.cloud.client.ServiceInstance;
import org.springframework.cloud.client.loadbalancer.reactive.ReactiveLoadBalancer;
import org.springframework.cloud.loadbalancer.support.LoadBalancerClientFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Provides a {@link HakesClient} and its reactive side, unless the application has its own. */
@AutoConfiguration
@EnableConfigurationProperties(HakesClientProperties.class)
public final class HakesClientAutoConfiguration {
    private static final String BALANCED = "lb://";

    HakesClientAutoConfiguration() {}

    /** Stands between this class and Spring Cloud, which may be absent. */
    interface Discovery {
        Router router(String service);
    }

    @Bean
    @ConditionalOnMissingBean
    HakesConnectionDetails hakesConnectionDetails(HakesClientProperties properties) {
        return new HakesConnectionDetails() {
            @Override
            public String getUrl() {
                return properties.url();
            }

            @Override
            public @Nullable String getApiKey() {
                return properties.apiKey();
            }
        };
    }

    @Bean
    @ConditionalOnMissingBean
    HakesClient hakesClient(
            HakesConnectionDetails connection,
            HakesClientProperties properties,
            ObjectProvider<Discovery> discovery,
            ObjectProvider<ObservationRegistry> observations,
            ObjectProvider<HakesClientCustomizer> customizers) {
        HakesClient.Builder builder = builder(connection.getUrl().strip(), discovery.getIfAvailable())
                .apiKey(connection.getApiKey())
                .timeout(properties.timeout())
                .retries(properties.retries())
                .gzip(properties.gzip())
                .batch(properties.batchPoints(), (int)
                        Math.min(properties.batchSize().toBytes(), Integer.MAX_VALUE));
        observations.ifUnique(builder::observationRegistry);
        customizers.orderedStream().forEach(customizer -> customizer.customize(builder));
        return builder.build();
    }

    @Bean
    @ConditionalOnMissingBean
    @ConditionalOnSingleCandidate(HakesClient.class)
    ReactiveHakesClient reactiveHakesClient(HakesClient client) {
        return client.reactive();
    }

    private static HakesClient.Builder builder(String url, @Nullable Discovery discovery) {
        if (!url.startsWith(BALANCED)) {
            return HakesClient.builder(url);
        }
        if (!url.matches(BALANCED + "[^/?#@]+/?")) {
            throw new IllegalArgumentException("hakes.client.url must have the form lb://SERVICE, with no path");
        }
        if (discovery == null) {
            throw new IllegalStateException("hakes.client.url is " + url + ", which needs the dependencies"
                    + " spring-web, spring-cloud-starter-loadbalancer and"
                    + " spring-cloud-starter-circuitbreaker-reactor-resilience4j");
        }
        return HakesClient.builder(
                discovery.router(url.substring(BALANCED.length()).replace("/", "")));
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            value = {LoadBalancerClientFactory.class, CircuitBreakerRegistry.class, CircuitBreakerOperator.class},
            name = "org.springframework.web.client.RestClient")
    static final class Cloud {
        @Bean
        Discovery hakesDiscovery(
                ObjectProvider<ReactiveLoadBalancer.Factory<ServiceInstance>> balancers,
                ObjectProvider<CircuitBreakerRegistry> breakers) {
            return service -> new LoadBalancedRouter(
                    service, balancers.getObject(), breakers.getIfUnique(CircuitBreakerRegistry::ofDefaults));
        }
    }
}
