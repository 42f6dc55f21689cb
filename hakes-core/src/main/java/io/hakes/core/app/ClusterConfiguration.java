package io.hakes.core.app;

import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.http.EnvironmentKey;
import io.hakes.core.http.EnvironmentKeys;
import io.hakes.core.net.SystemResolver;
import io.hakes.core.redis.RedisLog;
import io.hakes.core.redis.RedisMembership;
import io.hakes.core.redis.RedisRegistry;
import io.hakes.core.redis.RedisScripts;
import io.hakes.core.wire.CallTracing;
import io.hakes.core.wire.StageClient;
import io.micrometer.observation.ObservationRegistry;
import io.netty.channel.ChannelOption;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import javax.net.ssl.SSLException;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.boot.web.server.Ssl;
import org.springframework.boot.web.server.WebServerSslBundle;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.http.client.ReactorResourceFactory;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.LoopResources;

/** The beans of every process in a cluster: the log, registry and membership in Redis, and a client for the workers. */
@Configuration(proxyBeanMethods = false)
@Import(NodeConfiguration.class)
public class ClusterConfiguration {
    @Bean
    RedisScripts redis(HakesProperties properties, EnvironmentKeys keys) {
        keys.require(EnvironmentKey.CLUSTER);
        if (properties.redis() == null) {
            throw ErrorCode.INVALID_REQUEST.because("a cluster role needs --redis URL");
        }
        return new RedisScripts(properties.redis());
    }

    @Bean
    RedisLog redisLog(RedisScripts redis, HakesProperties properties) {
        return new RedisLog(redis, properties.logLimit().toBytes());
    }

    @Bean
    ClusterServices clusterServices(RedisLog log, RedisScripts redis, HakesProperties properties, NodeAddress address) {
        return new ClusterServices(
                log,
                new RedisRegistry(redis),
                new RedisMembership(redis, properties.lease(), properties.membershipMemory()),
                address);
    }

    /** Pools no connections, since a WebSocket is long-lived and checkpoints are seldom copied. */
    @Bean
    HttpClient workerHttpClient(
            ReactorResourceFactory eventLoops, EnvironmentKeys keys, ServerProperties server, SslBundles bundles)
            throws SSLException {
        HttpClient plain = HttpClient.newConnection()
                .runOn(eventLoops.getLoopResources())
                .resolver(new SystemResolver())
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, 2000)
                .headers(headers -> keys.clusterKey().ifPresent(key -> headers.set("Authorization", "Bearer " + key)));
        Ssl ssl = server.getSsl();
        return ssl != null && ssl.isEnabled() ? secure(plain, WebServerSslBundle.get(ssl, bundles)) : plain;
    }

    @Bean
    CallTracing callTracing(Environment environment, ObservationRegistry observations) {
        return Applications.exportsTraces(environment) ? new CallTracing(observations) : CallTracing.OFF;
    }

    @Bean
    StageClient stageClient(HttpClient workerHttpClient, ReactorResourceFactory eventLoops, CallTracing tracing) {
        return new StageClient(
                workerHttpClient, eventLoops.getLoopResources().onClient(LoopResources.DEFAULT_NATIVE), tracing);
    }

    /** Enables TLS with the server's own certificate as the client certificate, and with the server's trust store. */
    private static HttpClient secure(HttpClient http, SslBundle bundle) throws SSLException {
        SslContext context = SslContextBuilder.forClient()
                .keyManager(bundle.getManagers().getKeyManagerFactory())
                .trustManager(bundle.getManagers().getTrustManagerFactory())
                .build();
        return http.secure(tls -> tls.sslContext(context));
    }
}
