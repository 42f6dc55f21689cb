package io.hakes.bench.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.faults.deployment.Topology;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A run throws if a promise is broken. These faults need few restarts and no C compiler. */
class RunTest {
    @Test
    void aStandaloneServerKeepsItsPromisesThroughAKillAndDamage() throws IOException {
        survive(
                Topology.STANDALONE,
                new Fault(Kind.KILL_SERVER, Moment.RESTORE),
                new Fault(Kind.FLIP_LOG, Moment.ANY_TIME));
    }

    @Test
    void aClusterKeepsItsPromisesThroughTheLossOfRepliesAndOfRedis() throws IOException {
        survive(
                Topology.CLUSTER,
                new Fault(Kind.LOST_REPLY, Moment.ANY_TIME),
                new Fault(Kind.KILL_REDIS, Moment.RESHARD),
                new Fault(Kind.PAUSE_REFINE, Moment.ANY_TIME));
    }

    private static void survive(Topology topology, Fault... faults) throws IOException {
        Run.Result result = Run.of(topology, List.of(faults), 1, 12);

        assertThat(result.injected())
                .extracting(Fault::kind)
                .containsAll(Stream.of(faults).map(Fault::kind).toList());
        assertThat(result.writes()).isGreaterThan(Script.LANES);
        assertThat(result.reads()).isGreaterThan(2L * (faults.length + 1));
    }
}
