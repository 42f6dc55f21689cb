package io.hakes.gateway;

import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.Role;
import io.hakes.core.http.EnvironmentKey;
import io.hakes.core.http.EnvironmentKeys;
import io.hakes.core.http.KeyAuthority;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.NodeReport;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.task.PeriodicTask;
import io.hakes.gateway.access.GatewayKeyAuthority;
import io.hakes.gateway.access.IssuedKeys;
import io.hakes.gateway.admin.CollectionAdmin;
import io.hakes.gateway.admin.ParameterAdmin;
import io.hakes.gateway.api.ApiConfiguration;
import io.hakes.gateway.backup.PendingRestores;
import io.hakes.gateway.backup.Restorer;
import io.hakes.gateway.embed.EmbedderProperties;
import io.hakes.gateway.embed.Embedders;
import io.hakes.gateway.health.HealthMonitor;
import io.hakes.gateway.health.TrafficRecorder;
import io.hakes.gateway.job.JobRunner;
import io.hakes.gateway.job.JobStore;
import io.hakes.gateway.maintain.MaintenanceConfiguration;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.read.KeywordSearcher;
import io.hakes.gateway.read.Scroller;
import io.hakes.gateway.read.SearchMeters;
import io.hakes.gateway.read.SelectingSearcher;
import io.hakes.gateway.read.VectorSearcher;
import io.hakes.gateway.recall.QuerySamples;
import io.hakes.gateway.recall.RecallHistory;
import io.hakes.gateway.recall.RecallMonitor;
import io.hakes.gateway.recall.UpkeepProperties;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.HeadRefresher;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.route.MemoryLedger;
import io.hakes.gateway.write.CollectionWriter;
import io.hakes.index.kernel.Kernels;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/**
 * Declares the beans of the gateway role, for a process of its own or within a standalone server. The application that
 * imports it must supply a {@link StageTransport}.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({LimitProperties.class, UpkeepProperties.class, EmbedderProperties.class})
@Import({
    CollectionRouter.class,
    HeadRefresher.class,
    IssuedKeys.class,
    GatewayKeyAuthority.class,
    VectorSearcher.class,
    KeywordSearcher.class,
    Embedders.class,
    SelectingSearcher.class,
    CollectionReader.class,
    Scroller.class,
    CollectionWriter.class,
    CollectionAdmin.class,
    ParameterAdmin.class,
    PendingRestores.class,
    Restorer.class,
    JobStore.class,
    JobRunner.class,
    SearchMeters.class,
    QuerySamples.class,
    RecallHistory.class,
    RecallMonitor.class,
    MaintenanceConfiguration.class,
    HealthMonitor.class,
    TrafficRecorder.class,
    GatewayLifecycle.class,
    ApiConfiguration.class
})
public class GatewayConfiguration {

    @Bean
    MemoryLedger memoryLedger(LeaseHeartbeat heartbeat) {
        return new MemoryLedger(heartbeat::members, PeriodicTask.POLL_INTERVAL);
    }

    /** Spring does not close this bean: {@link GatewayLifecycle} releases the lease earlier in the shutdown. */
    @Bean(destroyMethod = "")
    LeaseHeartbeat presence(
            ClusterServices services, EnvironmentKeys keys, CollectionRouter router, KeyAuthority authority) {
        if (!authority.acceptsTokens()) {
            keys.require(EnvironmentKey.API);
        }
        String id = "gateway@" + UUID.randomUUID();
        return new LeaseHeartbeat(
                services.membership(),
                () -> new NodeReport(
                        id,
                        0,
                        Role.GATEWAY,
                        0,
                        services.address().get(),
                        true,
                        Kernels.get().name(),
                        List.of(),
                        null,
                        null,
                        router.dataLoss(),
                        Map.of()));
    }
}
