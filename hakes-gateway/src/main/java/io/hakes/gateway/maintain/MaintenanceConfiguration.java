package io.hakes.gateway.maintain;

import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** Declares the beans that launch jobs and run the periodic maintenance. */
@Configuration(proxyBeanMethods = false)
@Import({
    JobServices.class,
    JobLauncher.class,
    CollectionStatsSampler.class,
    MaintenanceScheduler.class,
    ExpiryCleaner.class,
    ErasureSchedule.class
})
public class MaintenanceConfiguration {}
