package io.hakes.bench.stress;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Gauges by the second, in the windows of a 30-minute run. */
class TrendTest {
    private static final long MB = 1_000_000;

    @Test
    void aSawToothIsFlatWhereverItsTeethAreCut() {
        for (long period : new long[] {7, 20, 65, 160}) {
            for (long phase = 0; phase < period; phase++) {
                long shift = phase;
                assertThat(isFlat(second -> 64 * MB * ((second + shift) % period) / period))
                        .as("period %d, phase %d", period, phase)
                        .isTrue();
            }
        }
    }

    @Test
    void aLeakIsNotFlatEvenUnderASawToothLargerThanItself() {
        assertThat(isFlat(second -> 50 * MB + second * MB / 60)).isFalse();
        assertThat(isFlat(second -> 64 * MB * (second % 20) / 20 + second * MB / 60))
                .isFalse();
    }

    @Test
    void teethThatTrebleOrAFloorThatRisesAloneAreNotFlat() {
        assertThat(isFlat(second -> (second < 1200 ? 20 : 60) * MB * (second % 20) / 20))
                .isFalse();
        assertThat(isFlat(second -> Math.max(second * MB / 60, 64 * MB * (second % 20) / 20)))
                .isFalse();
    }

    @Test
    void warmingUpARareSpikeAndAFallAreFlat() {
        assertThat(isFlat(second -> Math.min(second, 500) * MB)).isTrue();
        assertThat(isFlat(second -> second > 1500 && second < 1520 ? 500 * MB : 50 * MB))
                .isTrue();
        assertThat(isFlat(second -> (2000 - second) * MB)).isTrue();
    }

    @Test
    void oneHandleAMinuteIsALeak() {
        assertThat(trend(second -> 60 + second / 60).isFlat(Gauge.HANDLES.noise()))
                .isFalse();
    }

    private static boolean isFlat(LongUnaryOperator bytes) {
        return trend(bytes).isFlat(Gauge.DISK.noise());
    }

    private static Trend trend(LongUnaryOperator gauge) {
        return Trend.of(window(gauge, 612), window(gauge, 1368));
    }

    private static long[] window(LongUnaryOperator gauge, long from) {
        return LongStream.range(0, 120).map(i -> from + 3 * i).map(gauge).toArray();
    }
}
