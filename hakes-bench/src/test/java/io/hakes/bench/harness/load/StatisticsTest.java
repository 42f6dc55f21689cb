package io.hakes.bench.harness.load;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.harness.report.Spread;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class StatisticsTest {
    @Test
    void aPercentileIsTheLatencyAtItsNearestRank() {
        Latencies latencies = new Latencies();
        assertThat(latencies.percentileMillis(50)).isNaN();
        for (long millis = 10_001; millis > 0; millis--) {
            latencies.record(millis * 1_000_000);
        }

        assertThat(latencies.percentileMillis(50)).isEqualTo(5001);
        assertThat(latencies.percentileMillis(99)).isEqualTo(9901);
        assertThat(latencies.percentileMillis(100)).isEqualTo(10_001);
    }

    @Test
    void theMedianOfAnEvenNumberLiesBetweenTheMiddleTwo() {
        assertThat(Spread.of(DoubleStream.of(9, 1, 4, 2)).withRange(1)).isEqualTo("3.0 (1.0 to 9.0)");
    }

    @Test
    void aRatioIsTakenWithinEachRoundBeforeItsMedian() throws IOException {
        Workload measured = withOperations(10, 40, 90);
        Workload reference = withOperations(5, 40, 10);

        Rounds rounds = Rounds.run(List.of(measured, reference), 3, Duration.ZERO);

        assertThat(rounds.ratio(measured, reference, Sample::perSecond)).isEqualTo(new Spread(2, 1, 9));
    }

    private static Workload withOperations(Integer... inEachTurn) {
        Iterator<Integer> operations = List.of(inEachTurn).iterator();
        return _ -> new Sample(operations.next(), 1, new Latencies(), Map.of());
    }
}
