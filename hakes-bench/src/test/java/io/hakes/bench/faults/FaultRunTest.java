package io.hakes.bench.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.faults.deployment.Topology;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A run throws if a promise is broken. These faults need few restarts and no C compiler. */
@Tag("slow")
class FaultRunTest {
    @Test
    void aStandaloneServerKeepsItsPromisesThroughAKillAndDamage() throws IOException {
        survive(
                Topology.STANDALONE,
                Features.ALL,
                new Fault(FaultKind.KILL_SERVER, FaultTiming.RESTORE),
                new Fault(FaultKind.FLIP_LOG, FaultTiming.ANY_TIME));
    }

    @Test
    void aClusterKeepsItsPromisesThroughTheLossOfRepliesAndOfRedis() throws IOException {
        survive(
                Topology.CLUSTER,
                Features.NO_TENANTS,
                new Fault(FaultKind.LOST_REPLY, FaultTiming.ANY_TIME),
                new Fault(FaultKind.KILL_REDIS, FaultTiming.RESHARD),
                new Fault(FaultKind.PAUSE_REFINE, FaultTiming.ANY_TIME));
    }

    private static void survive(Topology topology, Features features, Fault... faults) throws IOException {
        FaultRun.Result result = FaultRun.of(topology, List.of(faults), new WriteScript(1, features), 12);

        assertThat(result.injected())
                .extracting(Fault::kind)
                .containsAll(Stream.of(faults).map(Fault::kind).toList());
        assertThat(result.writes()).isGreaterThan(WriteScript.LANES);
        assertThat(result.reads()).isGreaterThan(2L * (faults.length + 1));
    }
}
