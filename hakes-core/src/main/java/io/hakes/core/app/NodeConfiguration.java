package io.hakes.core.app;

import io.hakes.core.http.AccessConfiguration;
import io.hakes.core.member.RoleLifecycle;
import java.time.Duration;
import java.util.List;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.ReactiveHealthIndicator;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.http.client.ReactorResourceFactory;
import reactor.core.publisher.Mono;
import reactor.netty.resources.LoopResources;

/**
 * The beans of every process: its properties, event loops and address, and the life cycle and readiness of its roles.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(HakesProperties.class)
@Import(AccessConfiguration.class)
public class NodeConfiguration {
    /**
     * Uses event loops of its own. Shutting down Reactor's global ones would break any other application in the JVM.
     */
    @Bean
    ReactorResourceFactory eventLoops() {
        ReactorResourceFactory factory = new ReactorResourceFactory();
        factory.setUseGlobalResources(false);
        // One thread only accepts connections. A busy event loop accepts few at a time, so the rest of a burst would
        // wait in the kernel's backlog, where admission control can neither count nor refuse them.
        factory.setLoopResourcesSupplier(
                () -> LoopResources.create("hakes-http", 1, Runtime.getRuntime().availableProcessors(), true));
        factory.setShutdownQuietPeriod(Duration.ZERO);
        return factory;
    }

    @Bean
    NodeAddress nodeAddress(HakesProperties properties, Environment environment) {
        return new NodeAddress(properties, environment);
    }

    @Bean
    ReactiveHealthIndicator hakesHealthIndicator(List<RoleLifecycle> services) {
        return () -> Mono.fromSupplier(() -> services.stream()
                .flatMap(service -> service.unreadiness().stream())
                .findFirst()
                .map(reason -> Health.outOfService().withDetail("reason", reason))
                .orElseGet(Health::up)
                .build());
    }

    /**
     * Starts and stops the roles. In the default phase they start after the web server, and stop before its graceful
     * shutdown begins.
     */
    @Bean
    SmartLifecycle roles(List<RoleLifecycle> services, NodeAddress address) {
        return new SmartLifecycle() {
            private volatile boolean running;

            @Override
            public void start() {
                // If the address cannot be determined, fail once at startup instead of in every heartbeat.
                address.get();
                services.forEach(RoleLifecycle::join);
                running = true;
            }

            @Override
            public void stop() {
                running = false;
                services.forEach(RoleLifecycle::leave);
            }

            @Override
            public boolean isRunning() {
                return running;
            }
        };
    }
}
