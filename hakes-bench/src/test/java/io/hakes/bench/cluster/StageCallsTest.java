package io.hakes.bench.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.harness.server.Metrics;
import org.junit.jupiter.api.Test;

class StageCallsTest {
    @Test
    void theSummaryIsAddedUpOverItsLabelsAndMayBeAbsent() {
        String metrics = """
                # TYPE hakes_stage_message_calls summary
                hakes_stage_message_calls_count{role="a b"} 2
                hakes_stage_message_calls_count 3
                hakes_stage_message_calls_sum{role="a b"} 1.2E1
                hakes_stage_message_calls_max 9.0
                """;

        assertThat(StageCalls.of(Metrics.parse(metrics))).isEqualTo(new StageCalls(5, 12));
        assertThat(StageCalls.of(Metrics.parse("jvm_threads_live 20.0"))).isEqualTo(new StageCalls(0, 0));
    }
}
