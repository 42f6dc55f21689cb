package io.hakes.bench.stress;

import java.util.Arrays;

/**
 * A gauge in an early and in a late window, and the test of "flat". A line fitted to a saw-tooth slopes by where the
 * teeth happen to be cut. Its floor and its ceiling do not, as long as a window holds a couple of teeth.
 *
 * <p>The floor may rise by a tenth of the early ceiling, and the gauge's noise. The ceiling may rise by that and the
 * height of the early teeth, since a server that is short of CPU leaves longer between its compactions.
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
