package io.hakes.core.app;

import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.worker.ComputePools;
import io.hakes.core.worker.PeerCheckpoints;
import io.hakes.index.file.DirectoryLock;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * The beans of every process that has a worker: the lock on the data directory, the {@link ComputePools} and the
 * {@link WorkerFactory}.
 */
@Configuration(proxyBeanMethods = false)
public class WorkerConfiguration {

    @Bean
    DirectoryLock dataLock(HakesProperties properties) throws IOException {
        return DirectoryLock.acquire(properties.dataDirectory());
    }

    @Bean
    ComputePools pools() {
        return new ComputePools();
    }

    /** Takes the lock as an argument, so that Spring acquires it before any worker starts and releases it after. */
    @Bean
    WorkerFactory workerFactory(
            HakesProperties properties,
            ClusterServices services,
            ObjectProvider<PeerCheckpoints> peers,
            MeterRegistry meters,
            DirectoryLock dataLock) {
        return new WorkerFactory(properties, services, peers.getIfAvailable(), meters);
    }
}
