package io.hakes.server.redis;

import static io.hakes.server.harness.Api.eventually;
import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static io.hakes.server.redis.Servers.ESCAPED;
import static io.hakes.server.redis.Servers.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.core.worker.Worker;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.index.file.DurableFiles;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

/** Collections that have been idle for so long that their replicas are closed, and no heartbeat lists them. */
@Tag("long")
class IdleClusterTest extends RedisFixture {
    private LocalRedis redis;
    private Deployment hakes;

    /** What Redis has done so far. Each heartbeat lists the nodes once, and nothing else runs that command. */
    private record Traffic(long heartbeats, long commands, long bytes) {}

    @BeforeEach
    void start() throws IOException {
        redis = servers.start(List.of());
        call(redis, documentedUser());
        hakes = servers.hakes("redis://hakes:" + ESCAPED + "@127.0.0.1:" + redis.port(), "--hakes.idle-timeout=1s");
    }

    @AfterEach
    void stop() {
        hakes.close();
    }

    @Test
    void twoHundredCollectionsOnFiveNodesAskNoMoreOfRedisThanOne() {
        hakes.addFilter("filterTwin", 0);
        hakes.awaitReady();
        filled();
        awaitIdle();
        Traffic one = trafficOfHundredHeartbeats();
        long connections = statistic("clients", "connected_clients:");

        List<TestCollection> more =
                IntStream.range(1, 200).mapToObj(_ -> filled()).toList();
        awaitIdle();
        eventually().untilAsserted(() -> {
            Traffic many = trafficOfHundredHeartbeats();
            assertThat(many.commands()).isLessThan(one.commands() * 5 / 4);
            assertThat(many.bytes()).isLessThan(one.bytes() * 5 / 4);
            assertThat(statistic("clients", "connected_clients:")).isLessThanOrEqualTo(connections);
        });
        assertThat(more).allSatisfy(c -> assertThat(c.nearest(30, 0, 0)).hasSize(20));
    }

    @Test
    void theLogIsKeptForAnAbsentReplicaAndANewOneCopiesFromAnIdlePeer() {
        hakes.addFilter("filterTwin", 0);
        hakes.awaitReady();
        TestCollection c = filled();
        awaitIdle();
        hakes.stop("filterTwin");
        c.upsert(point("missed", 9, 9));
        eventually()
                .until(() -> entries("refine") == 0
                        && nodes().stream()
                                .filter(Member::present)
                                .allMatch(member -> member.node().replicas().isEmpty()));
        assertThat(entries("filter")).isOne();

        hakes.start("filterTwin");
        awaitIdle();
        hakes.addFilter("newcomer", 0);
        hakes.awaitReady();
        List.of("filter0", "filterTwin").forEach(hakes::stop);
        assertThat(c.nearest(30, 9, 9)).hasSize(21).startsWith("missed");
    }

    @Test
    void aClosedReplicaIsSearchedWhileRedisIsAway() {
        TestCollection c = filled();
        awaitIdle();
        awaitClosed();
        Servers.kill(redis);
        assertThat(c.nearest(30, 0, 0)).hasSize(20);
    }

    @Test
    void aClosedReplicaNoticesThatRedisHasLostItsWrites() {
        filled();
        awaitIdle();
        awaitClosed();
        call(redis, "EVAL \"for _, key in ipairs(redis.call('KEYS', 'hakes:{*')) do redis.call('DEL', key) end\" 0");
        eventually()
                .untilAsserted(
                        () -> assertThat(hakes.api().get("/v1/cluster").ok().findValuesAsString("problem"))
                                .filteredOn(problem -> problem.contains("has lost acknowledged"))
                                .hasSize(3));
    }

    @Test
    void aWorkerThatWasAwayForMoreDropsThanTheCatalogListsCatchesUp() throws IOException {
        TestCollection dropped = filled();
        TestCollection kept = filled();
        awaitIdle();
        Path home = hakes.data("refine1").resolve("refine");
        assertThat(DurableFiles.list(home)).hasSize(2);
        hakes.stop("refine1");
        dropped.drop();
        CollectionRouter router = hakes.context("server").getBean(CollectionRouter.class);
        Flux.range(0, 1001)
                .flatMap(i -> router.changeCatalog(
                        catalog -> catalog.withCollection("brief" + i, "id" + i).withoutCollection("brief" + i)))
                .blockLast();
        assertThat(router.catalog().block().dropped()).allMatch(id -> id.startsWith("id"));

        hakes.start("refine1");
        hakes.awaitReady();
        eventually().until(() -> DurableFiles.list(home).size() == 1);
        assertThat(hakes.api().get("/v1/cluster").ok().findValuesAsString("problem"))
                .isEmpty();
        assertThat(kept.nearest(30, 0, 0)).hasSize(20);
    }

    private TestCollection filled() {
        TestCollection c = TestCollection.create(hakes::api, 2, "l2", Map.of());
        c.upsert(randomPoints(20, 2));
        return c;
    }

    /** Waits until every log has been trimmed to nothing, and no heartbeat lists a replica. */
    private void awaitIdle() {
        eventually()
                .until(() -> entries("") == 0
                        && nodes().stream()
                                .allMatch(member -> member.node().replicas().isEmpty()));
    }

    private void awaitClosed() {
        for (String node : List.of("filter0", "refine0", "refine1")) {
            eventually().until(() -> hakes.context(node).getBean(Worker.class).openReplicas() == 0);
        }
    }

    private List<Member> nodes() {
        return hakes.context("server").getBean(LeaseHeartbeat.class).members();
    }

    private long entries(String stage) {
        String script = "local n = 0 for _, key in ipairs(redis.call('KEYS', 'hakes:{*}:" + stage
                + "*.0')) do n = n + redis.call('XLEN', key) end return n";
        return Long.parseLong(call(redis, "EVAL \"" + script + "\" 0")
                .lines()
                .findFirst()
                .orElseThrow()
                .substring(1));
    }

    /** Counts by heartbeats and not by time, so that a slow machine changes nothing. */
    private Traffic trafficOfHundredHeartbeats() {
        Traffic before = traffic();
        Traffic after = eventually()
                .pollInterval(Duration.ofSeconds(2))
                .until(this::traffic, now -> now.heartbeats() - before.heartbeats() >= 100);
        long heartbeats = after.heartbeats() - before.heartbeats();
        return new Traffic(
                100,
                (after.commands() - before.commands()) * 100 / heartbeats,
                (after.bytes() - before.bytes()) * 100 / heartbeats);
    }

    private Traffic traffic() {
        return new Traffic(
                statistic("commandstats", "cmdstat_hgetall:calls="),
                statistic("stats", "total_commands_processed:"),
                statistic("stats", "total_net_input_bytes:") + statistic("stats", "total_net_output_bytes:"));
    }

    private long statistic(String section, String label) {
        return Pattern.compile(label + "(\\d+)")
                .matcher(call(redis, "INFO " + section))
                .results()
                .mapToLong(found -> Long.parseLong(found.group(1)))
                .findFirst()
                .orElseThrow();
    }
}
