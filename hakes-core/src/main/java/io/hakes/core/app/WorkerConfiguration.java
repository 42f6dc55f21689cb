package io.hakes.core.app;

import io.hakes.core.worker.Compute;
import io.hakes.core.worker.Peers;
import io.hakes.core.worker.Shared;
import io.hakes.index.file.DirectoryLock;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** What every process with a worker has: a locked data directory, and threads to compute on. */
@Configuration(proxyBeanMethods = false)
public class WorkerConfiguration {

    @Bean
    DirectoryLock dataLock(HakesProperties properties) throws IOException {
        return DirectoryLock.acquire(properties.dataDirectory());
    }

    @Bean
    Compute compute() {
        return new Compute();
    }

    /** Takes the lock as an argument, so that Spring acquires it before any worker starts and releases it after. */
    @Bean
    Workers workers(
            HakesProperties properties,
            Shared shared,
            ObjectProvider<Peers> peers,
            MeterRegistry meters,
            DirectoryLock dataLock) {
        return new Workers(properties, shared, peers.getIfAvailable(), meters);
    }
}
