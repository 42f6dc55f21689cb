package io.hakes.bench.stress;

import java.util.Arrays;

/**
 * Compares a gauge in an early and a late window, to decide whether it is flat. Most gauges follow a sawtooth pattern,
 * and the slope of a fitted line would depend on where the window cuts the teeth. The floor and the ceiling do not, as
 * long as a window holds a few teeth.
 *
 * <p>The floor may rise by a tenth of the early ceiling, plus the gauge's noise. The ceiling may also rise by the
 * height of the early teeth, since a server that is short of CPU compacts less often.
 */
record Trend(Band early, Band late) {
    private static final double ALLOWANCE = 0.1;

    /** The 10th and the 90th percentile of some readings. */
    record Band(long floor, long ceiling) {
        static Band of(long[] readings) {
            long[] sorted = Arrays.stream(readings).sorted().toArray();
            int tenth = sorted.length / 10;
            return new Band(sorted[tenth], sorted[sorted.length - 1 - tenth]);
        }
    }

    static Trend of(long[] early, long[] late) {
        return new Trend(Band.of(early), Band.of(late));
    }

    boolean isFlat(long noise) {
        double allowed = ALLOWANCE * early.ceiling + noise;
        return late.floor - early.floor <= allowed
                && late.ceiling - early.ceiling <= allowed + (early.ceiling - early.floor);
    }
}
