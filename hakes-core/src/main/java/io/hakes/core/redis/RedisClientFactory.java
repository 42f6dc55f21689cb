package io.hakes.core.redis;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.net.SystemResolver;
import io.hakes.core.redis.RedisUrl.Option;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.SslOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.Delay;
import java.io.File;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisPassword;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/**
 * Configures Lettuce for a {@link RedisUrl}, so that commands fail quickly while Redis is down, and the client
 * reconnects soon after it is back.
 */
final class RedisClientFactory {
    static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final Duration RETRY = Duration.ofSeconds(1);
    private static final int QUEUE = 16_384;

    private RedisClientFactory() {}

    /** Returns Lettuce's threads, with a short reconnect delay. The default delay grows to half a minute. */
    static ClientResources resources(RedisSockets sockets) {
        return ClientResources.builder()
                .reconnectDelay(Delay.exponential(Duration.ofMillis(10), RETRY, 2, TimeUnit.MILLISECONDS))
                .addressResolverGroup(new SystemResolver())
                .nettyCustomizer(sockets)
                .build();
    }

    static LettuceConnectionFactory factory(RedisUrl url, ClientOptions options, ClientResources resources) {
        var client = LettuceClientConfiguration.builder()
                .clientResources(resources)
                .commandTimeout(TIMEOUT)
                .shutdownQuietPeriod(Duration.ZERO)
                .clientOptions(options);
        return new LettuceConnectionFactory(
                servers(url), url.tls() ? client.useSsl().build() : client.build());
    }

    /** By default Lettuce queues commands without bound while it is disconnected. A writer should get a 503 instead. */
    static ClientOptions options(RedisUrl url) {
        ClientOptions.Builder options = url.kind() == RedisUrl.Kind.CLUSTER
                ? clusterOptions()
                : ClientOptions.builder().disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS);
        return options.timeoutOptions(TimeoutOptions.enabled(TIMEOUT))
                .socketOptions(SocketOptions.builder()
                        .connectTimeout(TIMEOUT)
                        .keepAlive(true)
                        .build())
                .sslOptions(certificates(url))
                .build();
    }

    /**
     * In a Redis Cluster each node is connected on first use, so rejecting commands while disconnected would reject
     * every first command. They wait in a bounded queue instead, and move to the new master after a failover.
     */
    private static ClientOptions.Builder clusterOptions() {
        return ClusterClientOptions.builder()
                .topologyRefreshOptions(ClusterTopologyRefreshOptions.builder()
                        .enablePeriodicRefresh(TIMEOUT)
                        .adaptiveRefreshTriggersTimeout(RETRY)
                        .build())
                .nodeFilter(node -> !node.is(RedisClusterNode.NodeFlag.FAIL))
                .requestQueueSize(QUEUE);
    }

    private static RedisConfiguration servers(RedisUrl url) {
        return switch (url.kind()) {
            case SINGLE -> {
                RedisUrl.Server server = url.servers().getFirst();
                var single = new RedisStandaloneConfiguration(server.host(), server.port());
                single.setDatabase(url.database());
                yield withLogin(single, url);
            }
            case SENTINEL -> {
                var sentinels = new RedisSentinelConfiguration().master(url.master());
                url.servers().forEach(server -> sentinels.sentinel(server.host(), server.port()));
                sentinels.setSentinelPassword(RedisPassword.of(url.options().get(Option.SENTINEL_PASSWORD)));
                sentinels.setDatabase(url.database());
                yield withLogin(sentinels, url);
            }
            case CLUSTER -> {
                var cluster = new RedisClusterConfiguration();
                url.servers().forEach(server -> cluster.clusterNode(server.host(), server.port()));
                yield withLogin(cluster, url);
            }
        };
    }

    private static <C extends RedisConfiguration.WithAuthentication> C withLogin(C servers, RedisUrl url) {
        servers.setUsername(url.user());
        servers.setPassword(RedisPassword.of(url.password()));
        return servers;
    }

    /**
     * Reads the files once now, so that a bad one is reported at startup. Lettuce reads them again for each connection.
     */
    private static SslOptions certificates(RedisUrl url) {
        SslOptions.Builder builder = SslOptions.builder();
        if (url.options().containsKey(Option.CA)) {
            builder.trustManager(file(url, Option.CA));
        }
        if (url.options().containsKey(Option.CERT)) {
            builder.keyManager(file(url, Option.CERT), file(url, Option.KEY), null);
        }
        SslOptions options = builder.build();
        try {
            if (url.tls()) {
                options.createSslContextBuilder();
            }
            return options;
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "the Redis URL's ca, cert and key must be PEM files: " + HakesException.describe(e), e);
        }
    }

    private static File file(RedisUrl url, Option option) {
        File file = new File(url.options().getOrDefault(option, ""));
        if (!file.isFile() || !file.canRead()) {
            throw ErrorCode.INVALID_REQUEST.because("the Redis URL's " + option.label + " cannot be read: " + file);
        }
        return file;
    }
}
