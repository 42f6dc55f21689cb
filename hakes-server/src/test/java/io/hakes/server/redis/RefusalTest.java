package io.hakes.server.redis;

import static io.hakes.server.harness.Api.eventually;
import static io.hakes.server.redis.Servers.ESCAPED;
import static io.hakes.server.redis.Servers.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogReader;
import io.hakes.core.redis.RedisLog;
import io.hakes.core.redis.RedisRegistry;
import io.hakes.core.redis.RedisScripts;
import io.hakes.index.Metric;
import io.hakes.index.rows.Change;
import io.hakes.server.cluster.LocalRedis;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a Redis that is up refuses, and what becomes of the log then. */
class RefusalTest extends RedisFixture {
    private final CollectionState state = CollectionState.create(
            "c",
            new Settings(2, Metric.L2, 0.95, null, null, 1, false, TimeToLive.NONE, null, null, false),
            new Sharding(ShardPolicy.ID, 1, 1));

    private RedisScripts redis;
    private RedisLog log;

    @AfterEach
    void disconnect() {
        redis.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void outOfMemoryItRefusesWritesWholeAndTakesWhatMakesRoom(boolean oldest) throws IOException {
        LocalRedis server = oldest ? servers.startOldest(List.of()) : servers.start(List.of());
        connect(server.port());
        call(server, "CONFIG SET maxmemory 1");

        assertThatThrownBy(() -> write(10))
                .matches(ErrorCode.UNAVAILABLE::matches)
                .hasMessageContaining("OOM");
        state.streams()
                .forEach(stream -> assertThat(call(server, "XLEN hakes:{" + state.id() + "}:" + stream.name()))
                        .startsWith(":1\n"));

        new RedisScripts(url(server.port())).close();
        assertThat(new RedisRegistry(redis).replace("jobs", 0, new byte[1]).block())
                .isTrue();
        assertThat(log.append(LogAppend.change(head(), state, _ -> new LogEntry.Checkpoint()))
                        .block())
                .isEqualTo(2);
        log.trim(state.id(), state.streams().getFirst(), 2, 2).block();
        log.drop(state.id()).block();
        assertThat(call(server, "KEYS hakes:{*")).startsWith("*0\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"proto-max-bulk-len", "client-query-buffer-limit"})
    void aWriteThatIsTooLargeForItIsRefusedUnsent(String limit) throws IOException {
        connect(servers.start(List.of("--" + limit, "1mb")).port());

        assertThatThrownBy(() -> write(1 << 20))
                .matches(ErrorCode.LIMIT_EXCEEDED::matches)
                .hasMessageContaining(limit);
        assertThat(write(1_030_000)).isEqualTo(2);
    }

    @Test
    void aMasterThatHasBecomeAReplicaIsLeftForTheNewOne() throws IOException {
        LocalRedis old = servers.start(List.of());
        LocalRedis promoted = servers.start(List.of());
        try (Trap name = new Trap(old.port(), "no bait")) {
            redis = new RedisScripts(url(name.port()));
            RedisRegistry registry = new RedisRegistry(redis);
            name.moveTo(promoted.port());
            call(old, "REPLICAOF 127.0.0.1 " + promoted.port());

            eventually()
                    .untilAsserted(() -> assertThat(registry.replace("note", 0, new byte[1])
                                    .onErrorReturn(false)
                                    .block())
                            .isTrue());
            assertThat(call(promoted, "EXISTS hakes:document:note")).startsWith(":1\n");
        }
    }

    @Test
    void scriptsThatItHasForgottenAreSentAgain() throws IOException {
        LocalRedis server = servers.start(List.of());
        connect(server.port());
        write(10);
        call(server, "SCRIPT FLUSH");

        assertThat(write(10)).isEqualTo(3);
    }

    @Test
    void aReaderThatDoesNotWaitKeepsOffTheSharedConnection() throws IOException {
        LocalRedis server = servers.start(List.of());
        connect(server.port());
        try (LogReader reader = log.read(state.id(), state.streams().getFirst(), 0)) {
            assertThat(reader.next(Duration.ZERO)).hasSize(1);
            assertThat(reader.next(Duration.ZERO)).isEmpty();
            head();

            assertThat(call(server, "CLIENT LIST")).contains("cmd=xread", "cmd=eval");
        }
    }

    private void connect(int port) {
        redis = new RedisScripts(url(port));
        log = new RedisLog(redis, 1 << 30);
        log.append(LogAppend.create(state)).block();
    }

    private static String url(int port) {
        return "redis://:" + ESCAPED + "@127.0.0.1:" + port;
    }

    private long write(int bytes) {
        LogEntry entry = new LogEntry.Write(Map.of(0, List.of(new Change.Delete("x".repeat(bytes)))));
        return log.append(LogAppend.write(head(), _ -> entry)).block();
    }

    private LogHead head() {
        return log.head(state.id()).block();
    }
}
