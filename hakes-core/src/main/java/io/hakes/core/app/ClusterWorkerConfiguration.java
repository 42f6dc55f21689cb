package io.hakes.core.app;

import io.hakes.core.wire.CallTracing;
import io.hakes.core.wire.CheckpointClient;
import io.hakes.core.wire.CheckpointRoutes;
import io.hakes.core.wire.StageServer;
import io.hakes.core.worker.PeerCheckpoints;
import io.hakes.core.worker.Worker;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.web.reactive.function.client.WebClient;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.netty.http.client.HttpClient;

/**
 * The beans of a cluster's worker process: the routes that gateways and peers call, and a client that downloads
 * checkpoints from peers.
 */
@Configuration(proxyBeanMethods = false)
@Import(ClusterConfiguration.class)
public class ClusterWorkerConfiguration {
    @Bean
    StageServer stageServer(Worker worker, CallTracing tracing, MeterRegistry meters) {
        return new StageServer(worker, tracing, meters);
    }

    @Bean
    RouterFunction<ServerResponse> workerRoutes(StageServer calls, Worker worker) {
        return calls.route().and(CheckpointRoutes.of(worker));
    }

    @Bean
    PeerCheckpoints peers(HttpClient workerHttpClient) {
        return new CheckpointClient(WebClient.builder()
                .clientConnector(new ReactorClientHttpConnector(workerHttpClient))
                // No limit, since the list of files grows with the checkpoint.
                .codecs(codecs -> codecs.defaultCodecs().maxInMemorySize(-1))
                .build());
    }
}
