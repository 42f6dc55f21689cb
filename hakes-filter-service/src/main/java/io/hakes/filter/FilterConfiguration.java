package io.hakes.filter;

import io.hakes.core.app.WorkerConfiguration;
import io.hakes.core.app.Workers;
import io.hakes.core.collection.Role;
import io.hakes.core.worker.Compute;
import io.hakes.core.worker.Worker;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The filter role, for a process of its own or within a standalone server. */
@Configuration(proxyBeanMethods = false)
@Import(WorkerConfiguration.class)
public class FilterConfiguration {

    @Bean
    Worker filterWorker(Workers workers, Compute compute, MeterRegistry meters) {
        DistributionSummary batchSizes = DistributionSummary.builder("hakes.filter.batch.size")
                .description("Queries reduced in one matrix product")
                .register(meters);
        return workers.create(Role.FILTER, announce -> new FilterStage(announce, compute, batchSizes));
    }
}
