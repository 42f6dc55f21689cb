package io.hakes.bench.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class InterleavedTimingsTest {
    @Test
    void candidatesAlternateAndARatioIsTakenWithinEachRound() {
        double[][] times = {{10, 40, 90}, {5, 40, 10}};
        List<Integer> order = new ArrayList<>();

        InterleavedTimings<Integer> timings = InterleavedTimings.measure(List.of(0, 1), 3, (candidate, round) -> {
            order.add(candidate);
            return times[candidate][round];
        });

        assertThat(order).containsExactly(0, 1, 0, 1, 0, 1);
        assertThat(timings.median(0)).isEqualTo(40);
        assertThat(timings.medianRatio(0, 1)).isEqualTo(2);
    }
}
