package io.hakes.server.redis;

import static io.hakes.server.harness.Api.eventually;
import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.redis.Servers.ESCAPED;
import static io.hakes.server.redis.Servers.PASSWORD;
import static io.hakes.server.redis.Servers.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.redis.RedisRegistry;
import io.hakes.core.redis.RedisScripts;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SentinelTest extends RedisFixture {
    private LocalRedis master;
    private LocalRedis replica;

    @Test
    void theMasterIsFoundOverTlsThoughTheFirstSentinelIsDown() throws IOException {
        int masterPort = Ports.any();
        int sentinelPort = Ports.any();
        master = servers.start(certificate.settings(masterPort));
        servers.startSentinel(watching(masterPort) + "tls-replication yes\n", certificate.settings(sentinelPort));
        LocalRedis down = servers.start(List.of());
        Servers.kill(down);

        try (RedisScripts redis = new RedisScripts("rediss-sentinel://:" + ESCAPED + "@127.0.0.1:" + down.port()
                + ",127.0.0.1:" + sentinelPort + certificate.options() + "&sentinelPassword=" + ESCAPED + "#main")) {
            new RedisRegistry(redis).replace("note", 0, new byte[1]).block();
        }
        assertThat(call(master, "KEYS *")).contains("hakes:document:note");
    }

    @ParameterizedTest
    @ValueSource(strings = {"KILL", "STOP"})
    @Tag("long")
    void aFailoverFromADeadOrFrozenMasterToAReplicaThatHasEverythingLosesNothing(String signal) throws IOException {
        try (Deployment hakes = servers.hakes(startWatchedPair())) {
            TestCollection c = TestCollection.create(hakes::api, 2, "l2", Map.of());
            c.upsert(point("before", 1, 1));
            awaitReplicated();
            Servers.signal(master, signal);

            writeEventually(c, "after", 2);
            assertThat(c.nearest(9, 0, 0)).containsExactly("before", "after");
            useEveryScript(hakes, () -> {});
        }
    }

    @Test
    @Tag("long")
    void workersRefuseToServeAfterAFailoverThatLostAWriteUntilTheyAreRestarted() throws IOException {
        try (Deployment hakes = servers.hakes(startWatchedPair())) {
            TestCollection c = TestCollection.create(hakes::api, 2, "l2", Map.of());
            c.upsert(point("kept", 1, 1));
            awaitReplicated();
            call(replica, "CONFIG SET masterauth wrong");
            call(master, "CLIENT KILL TYPE replica");
            c.upsert(point("lost", 2, 2));
            eventually()
                    .until(() -> hakes.api().get("/v1/cluster").ok().findValues("lag").stream()
                            .allMatch(lag -> lag.asLong() == 0));
            assertThat(c.nearest(9, 0, 0)).containsExactly("kept", "lost");
            Servers.kill(master);

            eventually()
                    .untilAsserted(() -> c.post("/search", Map.of("vector", new float[2]))
                            .isProblem(503, "unavailable", "the log has lost acknowledged writes"));
            hakes.restart();
            c.upsert(point("after", 3, 3));
            assertThat(ids(c.get("kept", "lost", "after"))).containsExactly("kept", "after");
        }
    }

    private String startWatchedPair() throws IOException {
        master = servers.start(List.of());
        replica = servers.start(List.of("--replicaof", "127.0.0.1", "" + master.port()));
        eventually().until(() -> call(replica, "INFO replication").contains("master_link_status:up"));
        LocalRedis sentinel = servers.startSentinel(watching(master.port()), List.of());
        eventually().until(() -> call(sentinel, "SENTINEL REPLICAS main").contains("\nok\n"));
        return "redis-sentinel://:" + ESCAPED + "@127.0.0.1:" + sentinel.port() + "?sentinelPassword=" + ESCAPED
                + "#main";
    }

    private void awaitReplicated() {
        call(master, "SET marker reached");
        eventually().until(() -> call(replica, "GET marker").contains("reached"));
    }

    private static String watching(int port) {
        return """
                requirepass "%2$s"
                sentinel monitor main 127.0.0.1 %1$d 1
                sentinel auth-pass main "%2$s"
                sentinel down-after-milliseconds main 2000
                sentinel failover-timeout main 5000
                """.formatted(port, PASSWORD);
    }
}
