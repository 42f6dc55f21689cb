package io.hakes.gateway.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogPosition;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.index.Metric;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.segment.Lifetime;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** A shard lets go of a backup's points three minutes after it last heard of them. */
class BackupLeaseTest {
    private static final int SHARDS = 8;
    private static final long SECTIONS = 3;
    private static final long SEQUENCE = 42;

    private final long[] lastHeard = new long[SHARDS];
    private long now;
    private long longestSilence;
    private int holds;

    @Test
    void shardsThatWaitForASlowReaderAreToldToKeepTheirPoints() throws IOException {
        backUp(Duration.ofSeconds(119));
        assertThat(Duration.ofNanos(now)).isGreaterThan(Duration.ofMinutes(45));
        assertThat(Duration.ofNanos(longestSilence)).isLessThan(Duration.ofMinutes(3));
    }

    @Test
    void aQuickBackupTellsEachOnce() throws IOException {
        backUp(Duration.ofMillis(10));
        assertThat(holds).isEqualTo(SHARDS);
    }

    private void backUp(Duration eachSection) throws IOException {
        CollectionState state = CollectionState.create(
                "c",
                new Settings(1, Metric.L2, 0.95, null, null, 1, false, TimeToLive.NONE, null, null, false),
                new Sharding(ShardPolicy.ID, SHARDS, 1));
        StageTransport shards = new StageTransport() {
            @Override
            @SuppressWarnings("unchecked")
            public <R> Mono<R> call(CallTarget target, StageCall<R> call) {
                return Mono.fromSupplier(() -> (R) answer(target.stream().number(), call, eachSection));
            }
        };
        Backup.at(new LogHead(new LogPosition(SEQUENCE, 1), 1, state), shards)
                .block()
                .writeTo(OutputStream.nullOutputStream(), () -> now);
    }

    private Object answer(int shard, StageCall<?> call, Duration eachSection) {
        longestSilence = Math.max(longestSilence, now - lastHeard[shard]);
        lastHeard[shard] = now;
        if (!(call instanceof RefineCall.ScanHeld scan)) {
            assertThat(call).isEqualTo(new RefineCall.Hold(SEQUENCE));
            holds++;
            return SECTIONS;
        }
        if (scan.after() == SECTIONS) {
            return List.of();
        }
        now += eachSection.toNanos();
        long key = scan.after() + 1;
        return List.of(new StoredPoint(
                key, key, shard + "-" + key, 0, Metadata.EMPTY, null, new float[1], Lifetime.UNTIMED, 0));
    }
}
