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

/** What every process has: its properties, its address, the life cycle of its roles, and their readiness. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(HakesProperties.class)
@Import(AccessConfiguration.class)
public class NodeConfiguration {
    /** Not the JVM's global ones, which would be shut down under any other application that shares them. */
    @Bean
    ReactorResourceFactory eventLoops() {
        ReactorResourceFactory factory = new ReactorResourceFactory();
        factory.setUseGlobalResources(false);
        // Accepting has a thread of its own. A busy loop takes in only a few connections a round, and the rest of a
        // flood would wait in the kernel's backlog, where admission can neither count it nor refuse it.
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

    /** The default phase starts after the web server, and stops before its graceful shutdown begins. */
    @Bean
    SmartLifecycle roles(List<RoleLifecycle> services, NodeAddress address) {
        return new SmartLifecycle() {
            private volatile boolean running;

            @Override
            public void start() {
                // Fails the start, and not each heartbeat, if the address cannot be worked out.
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
