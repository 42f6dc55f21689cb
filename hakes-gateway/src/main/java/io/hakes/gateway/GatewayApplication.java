package io.hakes.gateway;

import io.hakes.core.app.Applications;
import io.hakes.core.app.ClusterConfiguration;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.wire.StageClient;
import io.hakes.gateway.route.FailoverTransport;
import io.hakes.gateway.route.NodeGuards;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

/** The Spring Boot application of a process that is only a gateway, and calls a cluster's workers over the network. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import({ClusterConfiguration.class, GatewayConfiguration.class, NodeGuards.class})
public class GatewayApplication {

    public static void main(String[] arguments) {
        Applications.reportFailureToStart();
        start(arguments);
    }

    public static ConfigurableApplicationContext start(String... arguments) {
        return Applications.start(GatewayApplication.class, "hakes-gateway", NodeGuards.DEFAULTS, arguments);
    }

    @Bean
    StageTransport stages(LeaseHeartbeat heartbeat, StageClient client, NodeGuards guards) {
        return new FailoverTransport(heartbeat, client, guards);
    }
}
