package io.hakes.refine;

import io.hakes.core.app.Applications;
import io.hakes.core.app.ClusterWorkerConfiguration;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;

/** The Spring Boot application of a cluster's refine worker, which holds replicas of one refine shard. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import({ClusterWorkerConfiguration.class, RefineConfiguration.class})
public class RefineApplication {

    public static void main(String[] arguments) {
        Applications.reportFailureToStart();
        start(arguments);
    }

    public static ConfigurableApplicationContext start(String... arguments) {
        return Applications.start(RefineApplication.class, "hakes-refine", arguments);
    }
}
