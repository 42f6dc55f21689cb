package io.hakes.server.redis;

import static io.hakes.server.harness.Api.eventually;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.redis.Servers.ESCAPED;
import static io.hakes.server.redis.Servers.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.redis.RedisRegistry;
import io.hakes.core.redis.RedisScripts;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RedisClusterTest extends RedisFixture {
    private static final int SLOTS = 16_384;
    private static final String FOR_A_CLUSTER = "+info +cluster|nodes +cluster|myid";

    private final List<LocalRedis> nodes = new ArrayList<>();

    @Test
    void keysReachTheirNodesOverTlsAndEveryNodesSettingsAreChecked() throws IOException {
        List<Integer> ports = List.of(Servers.lowPort(), Servers.lowPort());
        for (int port : ports) {
            List<String> tls = new ArrayList<>(certificate.settings(port));
            tls.addAll(List.of("--tls-cluster", "yes"));
            addNode(tls);
        }
        form(ports, 2);
        call(nodes.getLast(), "CONFIG SET appendfsync no");

        String user = documentedUser() + " " + FOR_A_CLUSTER;
        nodes.forEach(node -> call(node, user));
        assertThat(Path.of("../docs/redis.md")).content().contains("`" + FOR_A_CLUSTER + "`");
        try (RedisScripts redis = new RedisScripts(
                "rediss-cluster://hakes:" + ESCAPED + "@127.0.0.1:" + ports.getFirst() + certificate.options())) {
            IntStream.range(0, 20)
                    .forEach(i -> new RedisRegistry(redis)
                            .replace("note" + i, 0, new byte[1])
                            .block());
        }
        nodes.forEach(node -> assertThat(call(node, "KEYS *")).contains("hakes:document:note"));
        assertThat(log()).contains("Redis has appendfsync no");
    }

    @Test
    @Tag("long")
    void collectionsSpreadOverTheNodesAndOutliveAMaster() throws IOException {
        for (int i = 0; i < 4; i++) {
            addNode(List.of());
        }
        form(nodes.stream().map(LocalRedis::port).toList(), 3);
        LocalRedis master = nodes.getFirst();
        LocalRedis replica = nodes.getLast();
        String id = call(master, "CLUSTER MYID").lines().toList().get(1);
        eventually().until(() -> call(replica, "CLUSTER REPLICATE " + id).startsWith("+OK"));
        eventually()
                .until(() -> nodes.stream()
                        .allMatch(node -> call(node, "CLUSTER NODES").contains("slave")));
        String seeds = nodes.stream().map(node -> "127.0.0.1:" + node.port()).collect(Collectors.joining(","));

        try (Deployment hakes = servers.hakes("redis-cluster://:" + ESCAPED + "@" + seeds)) {
            useEveryScript(hakes, () -> {});
            List<TestCollection> collections = new ArrayList<>();
            while (!nodes.stream().allMatch(node -> call(node, "KEYS *:head").contains("hakes:"))) {
                assertThat(collections).hasSizeLessThan(60);
                collections.add(TestCollection.create(hakes::api, 2, "l2", Map.of()));
                collections.getLast().upsert(point("before", 1, 1));
            }
            call(master, "SET {b}marker reached");
            eventually().until(() -> call(replica, "KEYS *marker").contains("{b}marker"));
            Servers.kill(master);

            collections.forEach(c -> writeEventually(c, "after", 2));
            hakes.restart();
            collections.forEach(c -> assertThat(c.nearest(9, 0, 0)).containsExactly("before", "after"));
        }
    }

    private void addNode(List<String> more) throws IOException {
        List<String> settings = new ArrayList<>(List.of("--cluster-enabled", "yes", "--cluster-node-timeout", "2000"));
        settings.addAll(more);
        nodes.add(servers.start(settings));
    }

    /** Joins the nodes, and shares the slots among the first few. */
    private void form(List<Integer> ports, int masters) {
        for (int i = 0; i < nodes.size(); i++) {
            call(nodes.get(i), "CLUSTER SET-CONFIG-EPOCH " + (i + 1));
        }
        for (int i = 0; i < masters; i++) {
            String slots = IntStream.range(i * SLOTS / masters, (i + 1) * SLOTS / masters)
                    .mapToObj(Integer::toString)
                    .collect(Collectors.joining(" "));
            assertThat(call(nodes.get(i), "CLUSTER ADDSLOTS " + slots)).startsWith("+OK");
        }
        nodes.forEach(node -> ports.forEach(port -> call(node, "CLUSTER MEET 127.0.0.1 " + port)));
        eventually()
                .until(() -> nodes.stream()
                        .allMatch(node -> call(node, "CLUSTER INFO").contains("state:ok")));
    }
}
