package io.hakes.server.redis;

import static io.hakes.server.redis.Servers.ESCAPED;
import static io.hakes.server.redis.Servers.PASSWORD;
import static io.hakes.server.redis.Servers.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.hakes.core.redis.RedisRegistry;
import io.hakes.core.redis.RedisScripts;
import io.hakes.index.file.DurableFiles;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Passwords, users, TLS and settings, on one server. */
class ConnectionTest extends RedisFixture {
    private static final Pattern CALL = Pattern.compile("redis\\.call\\('(\\w+)'");

    @Test
    void aClusterRunsOnRedis62OverTlsAsTheUserThatTheManualDescribes() throws IOException {
        int port = Ports.any();
        LocalRedis redis = servers.startOldest(certificate.settings(port));
        assertThat(call(redis, "INFO server")).contains("redis_version:6.2");
        assertThat(call(redis, documentedUser())).startsWith("+OK");

        try (Deployment hakes =
                servers.hakes("rediss://hakes:" + ESCAPED + "@127.0.0.1:" + port + certificate.options())) {
            useEveryScript(
                    hakes,
                    () -> Api.eventually()
                            .untilAsserted(() ->
                                    assertThat(call(redis, "INFO commandstats")).contains("cmdstat_xtrim")));
        }
        assertThat(call(redis, "KEYS hakes:{*")).startsWith("*0");
        assertThat(call(redis, "ACL LOG")).doesNotContain("lua").doesNotContain("\nkey\n");
    }

    @Test
    void aUserThatLacksAnyCommandOfTheScriptsIsRefusedAtStart() throws IOException {
        LocalRedis redis = servers.start(List.of());
        String url = "redis://hakes:" + ESCAPED + "@127.0.0.1:" + redis.port();
        Set<String> commands = new TreeSet<>(Set.of("XREAD"));
        for (Path script : DurableFiles.list(Path.of("../hakes-core/src/main/resources/io/hakes/core/redis"))) {
            CALL.matcher(Files.readString(script)).results().forEach(call -> commands.add(call.group(1)));
        }
        assertThat(commands).contains("XADD", "UNLINK");

        for (String command : commands) {
            call(redis, documentedUser() + " -" + command);
            assertRefused(url, "it refuses " + command + " (", "docs/redis.md");
        }
        call(redis, documentedUser());
        new RedisScripts(url).close();
        assertThat(call(redis, "DBSIZE")).startsWith(":0\n");
    }

    @Test
    void aPasswordWorksEscapedOrAsItIsAndADatabaseIsKeptApart() throws IOException {
        LocalRedis redis = servers.start(List.of());
        String server = "@127.0.0.1:" + redis.port();
        try (RedisScripts first = new RedisScripts("redis://:" + ESCAPED + server + "/3");
                RedisScripts second =
                        new RedisScripts("redis://default:" + PASSWORD.replace("%", "%25") + server + "/3");
                RedisScripts other = new RedisScripts("redis://" + ESCAPED + server)) {
            new RedisRegistry(first).replace("note", 0, new byte[] {7}).block();
            assertThat(new RedisRegistry(second).read("note").block().content()).containsExactly(7);
            assertThat(new RedisRegistry(other).read("note").block().version()).isZero();
        }
        assertThat(log()).doesNotContain("can be lost");
    }

    @Test
    void aRefusedLoginSaysWhyAndNotWithWhat() throws IOException {
        LocalRedis redis = servers.start(List.of());
        call(redis, "ACL SETUSER stranger on >hunter2 ~other:* +@all");
        String server = "127.0.0.1:" + redis.port();
        assertRefused("redis://" + server, server, "wants a password");
        assertRefused("redis://:hunter2@" + server, server, "WRONGPASS");
        assertRefused("redis-cluster://:hunter2@" + server, "WRONGPASS");
        assertRefused("redis-sentinel://:hunter2@" + server + "?sentinelPassword=hunter2#main", "WRONGPASS");
        assertRefused("redis://stranger:hunter2@" + server, "NOPERM");
        assertRefused("redis-cluster://:" + ESCAPED + "@" + server, "cluster support disabled");
        Servers.kill(redis);
        assertRefused("redis://:hunter2@" + server, server, "refused");
    }

    @Test
    void tlsChecksWhoTheServerIs() throws IOException {
        int port = Ports.any();
        LocalRedis redis = servers.start(certificate.settings(port));
        call(redis, "CONFIG SET tls-auth-clients no");
        String login = "rediss://:" + ESCAPED + "@";
        String trust = "?ca=" + certificate.cert();
        new RedisScripts(login + "127.0.0.1:" + port + trust).close();

        assertRefused(login + "127.0.0.1:" + port, "certification path");
        assertRefused(login + "localhost:" + port + trust, "matching localhost");
        assertRefused(login + "127.0.0.1:" + port + "?ca=absent.pem", "ca cannot be read: absent.pem");
        assertRefused(login + "127.0.0.1:" + port + "?ca=" + certificate.key(), "PEM");
    }

    @Test
    void settingsThatLoseWritesAreWarnedOf() throws IOException {
        LocalRedis redis = servers.start(List.of("--maxmemory-policy", "volatile-lru"));
        String url = "redis://:" + ESCAPED + "@127.0.0.1:" + redis.port();
        new RedisScripts(url).close();
        assertThat(log()).doesNotContain("can be lost");

        List<String> risks = List.of(
                "appendonly no",
                "appendfsync everysec",
                "no-appendfsync-on-rewrite yes",
                "maxmemory-policy allkeys-lru");
        risks.forEach(risk -> call(redis, "CONFIG SET " + risk));
        new RedisScripts(url).close();
        risks.forEach(risk -> assertThat(log()).contains("Redis has " + risk + ": acknowledged writes can be lost"));
    }

    @Test
    void aRedisThatHidesItsSettingsIsUsedAllTheSame() throws IOException {
        LocalRedis redis = servers.start(List.of("--rename-command", "CONFIG", ""));
        try (RedisScripts hidden = new RedisScripts("redis://:" + ESCAPED + "@127.0.0.1:" + redis.port())) {
            assertThat(new RedisRegistry(hidden).replace("note", 0, new byte[1]).block())
                    .isTrue();
        }
    }

    private static void assertRefused(String url, String... reasons) {
        Throwable error = catchThrowable(() -> new RedisScripts(url).close());
        assertThat(error).isNotNull();
        StringWriter trace = new StringWriter();
        error.printStackTrace(new PrintWriter(trace));
        assertThat(error.getMessage()).as(trace::toString).contains(reasons);
        assertThat(trace.toString()).doesNotContain("hunter2");
    }
}
