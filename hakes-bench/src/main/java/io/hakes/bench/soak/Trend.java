package io.hakes.bench.soak;

import java.util.Arrays;

/**
 * A gauge in an early and in a late window, and the test of "flat": neither the floor nor the ceiling has risen by more
 * than a tenth of the early ceiling, and the gauge's noise. A line fitted to a saw-tooth slopes by where the teeth
 * happen to be cut. Its floor and its ceiling do not, as long as a window holds a couple of teeth.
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
        return Math.max(late.floor - early.floor, late.ceiling - early.ceiling) <= ALLOWANCE * early.ceiling + noise;
    }
}
