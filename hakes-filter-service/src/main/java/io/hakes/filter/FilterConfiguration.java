package io.hakes.filter;

import io.hakes.core.app.WorkerConfiguration;
import io.hakes.core.app.WorkerFactory;
import io.hakes.core.collection.Role;
import io.hakes.core.worker.ComputePools;
import io.hakes.core.worker.Worker;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** Creates the filter stage's worker, in a process of its own or within a standalone server. */
@Configuration(proxyBeanMethods = false)
@Import(WorkerConfiguration.class)
public class FilterConfiguration {

    @Bean
    Worker filterWorker(WorkerFactory workerFactory, ComputePools pools, MeterRegistry meters) {
        DistributionSummary batchSizes = DistributionSummary.builder("hakes.filter.batch.size")
                .description("Queries reduced in one matrix product")
                .register(meters);
        return workerFactory.create(Role.FILTER, announce -> new FilterStageTable(announce, pools, batchSizes));
    }
}
