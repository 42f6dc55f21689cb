package io.hakes.filter;

import io.hakes.core.app.Applications;
import io.hakes.core.app.ClusterWorkerConfiguration;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;

/** The Spring Boot application of a cluster's filter worker, which holds replicas of one filter group. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import({ClusterWorkerConfiguration.class, FilterConfiguration.class})
public class FilterApplication {

    public static void main(String[] arguments) {
        Applications.reportFailureToStart();
        start(arguments);
    }

    public static ConfigurableApplicationContext start(String... arguments) {
        return Applications.start(FilterApplication.class, "hakes-filter", arguments);
    }
}
