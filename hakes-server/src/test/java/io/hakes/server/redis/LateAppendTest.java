package io.hakes.server.redis;

import static io.hakes.server.redis.Servers.ESCAPED;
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
import io.hakes.core.redis.RedisLog;
import io.hakes.core.redis.RedisScripts;
import io.hakes.index.Metric;
import io.hakes.index.rows.Change;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.harness.Api;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Appends that the network holds up, after the sender's connection has broken. */
class LateAppendTest extends RedisFixture {
    private static final String BAIT = "a-slow-point";

    private final CollectionState state = CollectionState.create(
            "c",
            new Settings(2, Metric.L2, 0.95, null, null, 1, false, TimeToLive.NONE, null, null, false),
            new Sharding(ShardPolicy.ID, 1, 1));
    private LocalRedis server;
    private Trap trap;
    private RedisScripts redis;
    private RedisLog log;
    private LogAppend write;

    @BeforeEach
    void connect() throws IOException {
        server = servers.start(List.of());
        trap = new Trap(server.port(), BAIT);
        redis = new RedisScripts("redis://:" + ESCAPED + "@127.0.0.1:" + trap.port());
        log = new RedisLog(redis, 1 << 20);
        log.append(LogAppend.create(state)).block();
        write = LogAppend.write(head(), _ -> new LogEntry.Write(Map.of(0, List.of(new Change.Delete(BAIT)))));
    }

    @AfterEach
    void disconnect() throws IOException {
        redis.close();
        trap.close();
    }

    @Test
    void oneIsSentAgainAndTheFirstCopyAddsNothing() throws IOException {
        trap.catchNext(1);

        assertThat(log.append(write).block()).isEqualTo(2);

        assertThat(trap.release()).isOne();
        assertThat(head().sequence()).isEqualTo(2);
    }

    @Test
    void theFirstCopyAddsNothingAfterMoreWritesThanTheLogRemembers() throws IOException {
        trap.catchNext(1);
        log.append(write).block();
        // What 16,384 other writes leave behind.
        Servers.call(server, "HINCRBY hakes:{" + state.id() + "}:head sequence 16384");
        Servers.call(server, "DEL hakes:{" + state.id() + "}:batches");

        assertThat(trap.release()).isOne();
        assertThat(head().sequence()).isEqualTo(2 + 16_384);
    }

    @Test
    @Tag("long")
    void oneThatHasBeenReportedAsFailedNeverLands() throws IOException {
        trap.catchNext(Integer.MAX_VALUE);

        assertThatThrownBy(() -> log.append(write).block()).matches(ErrorCode.UNAVAILABLE::matches);

        assertThat(trap.release()).isPositive();
        Api.eventually()
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(head()).isNotNull());
        assertThat(head().sequence()).isOne();
    }

    private LogHead head() {
        return log.head(state.id()).block();
    }
}
