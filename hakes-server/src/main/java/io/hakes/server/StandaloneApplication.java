package io.hakes.server;

import io.hakes.core.app.HakesProperties;
import io.hakes.core.app.NodeAddress;
import io.hakes.core.app.NodeConfiguration;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.Role;
import io.hakes.core.file.FileLog;
import io.hakes.core.file.FileRegistry;
import io.hakes.core.member.LocalMembership;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.worker.Worker;
import io.hakes.filter.FilterConfiguration;
import io.hakes.gateway.GatewayConfiguration;
import io.hakes.index.file.DirectoryLock;
import io.hakes.refine.RefineConfiguration;
import java.io.IOException;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import reactor.core.publisher.Mono;

/**
 * The Spring Boot application of a standalone server. It has the same gateway and workers as a cluster, in one process,
 * with files in place of Redis and method calls in place of the wire.
 */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import({NodeConfiguration.class, FilterConfiguration.class, RefineConfiguration.class, GatewayConfiguration.class})
class StandaloneApplication {

    /** Takes the lock as an argument, so that nothing is read or repaired before the directory has been locked. */
    @Bean
    FileLog fileLog(HakesProperties properties, DirectoryLock dataLock) throws IOException {
        return new FileLog(
                properties.dataDirectory().resolve("log"), properties.logLimit().toBytes());
    }

    @Bean
    FileRegistry fileRegistry(HakesProperties properties, DirectoryLock dataLock) throws IOException {
        return new FileRegistry(properties.dataDirectory().resolve("registry"));
    }

    @Bean
    ClusterServices clusterServices(FileLog log, FileRegistry registry, NodeAddress address) {
        return new ClusterServices(log, registry, new LocalMembership(), address);
    }

    @Bean
    @Primary
    StageTransport stageTransport(Worker filterWorker, Worker refineWorker) {
        return new StageTransport() {
            @Override
            public <R> Mono<R> call(CallTarget target, StageCall<R> call) {
                return (target.stream().role() == Role.FILTER ? filterWorker : refineWorker).call(target, call);
            }
        };
    }
}
