package io.hakes.refine;

import io.hakes.core.app.WorkerConfiguration;
import io.hakes.core.app.WorkerFactory;
import io.hakes.core.collection.Role;
import io.hakes.core.worker.ComputePools;
import io.hakes.core.worker.Worker;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** Creates the refine stage's worker, in a process of its own or within a standalone server. */
@Configuration(proxyBeanMethods = false)
@Import(WorkerConfiguration.class)
public class RefineConfiguration {

    @Bean
    Worker refineWorker(WorkerFactory workerFactory, ComputePools pools) {
        return workerFactory.create(Role.REFINE, announce -> new RefineStageTable(announce, pools));
    }
}
