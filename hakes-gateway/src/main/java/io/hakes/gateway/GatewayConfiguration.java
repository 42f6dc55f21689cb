package io.hakes.gateway;

import io.hakes.core.collection.Role;
import io.hakes.core.http.Key;
import io.hakes.core.http.KeyAuthority;
import io.hakes.core.http.Keys;
import io.hakes.core.member.Node;
import io.hakes.core.member.Presence;
import io.hakes.core.member.Routine;
import io.hakes.core.stage.Stages;
import io.hakes.core.worker.Shared;
import io.hakes.gateway.access.GatewayKeyAuthority;
import io.hakes.gateway.access.IssuedKeys;
import io.hakes.gateway.admin.Administration;
import io.hakes.gateway.admin.ParameterStore;
import io.hakes.gateway.api.ApiConfiguration;
import io.hakes.gateway.backup.Drafts;
import io.hakes.gateway.backup.Restorer;
import io.hakes.gateway.embed.EmbedderProperties;
import io.hakes.gateway.embed.Embedders;
import io.hakes.gateway.health.HealthMonitor;
import io.hakes.gateway.health.Traffic;
import io.hakes.gateway.job.JobBoard;
import io.hakes.gateway.job.JobRunner;
import io.hakes.gateway.maintain.MaintenanceConfiguration;
import io.hakes.gateway.read.KeywordSearcher;
import io.hakes.gateway.read.Reader;
import io.hakes.gateway.read.Scroller;
import io.hakes.gateway.read.SearchMeters;
import io.hakes.gateway.read.Searcher;
import io.hakes.gateway.read.SelectingSearcher;
import io.hakes.gateway.recall.QuerySamples;
import io.hakes.gateway.recall.RecallHistory;
import io.hakes.gateway.recall.RecallMonitor;
import io.hakes.gateway.recall.Upkeep;
import io.hakes.gateway.route.Directory;
import io.hakes.gateway.route.HeadRefresher;
import io.hakes.gateway.route.Limits;
import io.hakes.gateway.route.MemoryLedger;
import io.hakes.gateway.write.Writer;
import io.hakes.index.kernel.Kernels;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The gateway role, for a process of its own or within a standalone server. It needs a {@link Stages}. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({Limits.class, Upkeep.class, EmbedderProperties.class})
@Import({
    Directory.class,
    HeadRefresher.class,
    IssuedKeys.class,
    GatewayKeyAuthority.class,
    Searcher.class,
    KeywordSearcher.class,
    Embedders.class,
    SelectingSearcher.class,
    Reader.class,
    Scroller.class,
    Writer.class,
    Administration.class,
    ParameterStore.class,
    Drafts.class,
    Restorer.class,
    JobBoard.class,
    JobRunner.class,
    SearchMeters.class,
    QuerySamples.class,
    RecallHistory.class,
    RecallMonitor.class,
    MaintenanceConfiguration.class,
    HealthMonitor.class,
    Traffic.class,
    Gateway.class,
    ApiConfiguration.class
})
public class GatewayConfiguration {

    @Bean
    MemoryLedger memoryLedger(Presence presence) {
        return new MemoryLedger(presence::members, Routine.BEAT);
    }

    /** {@link Gateway} ends the lease, earlier than Spring would. */
    @Bean(destroyMethod = "")
    Presence presence(Shared shared, Keys keys, Directory directory, KeyAuthority authority) {
        if (!authority.acceptsTokens()) {
            keys.require(Key.API);
        }
        String id = "gateway@" + UUID.randomUUID();
        return new Presence(
                shared.membership(),
                () -> new Node(
                        id,
                        0,
                        Role.GATEWAY,
                        0,
                        shared.address().get(),
                        true,
                        Kernels.get().name(),
                        List.of(),
                        null,
                        null,
                        directory.loss(),
                        Map.of()));
    }
}
