package io.hakes.index.scan;

import java.util.Arrays;

/**
 * Tells when a filtered scan may stop if no reach has been measured: once the k best have hardly changed over the last
 * two thirds of it. That needs no knowledge of the data, and costs more than a reach does. Scratch space.
 */
final class ConvergenceCheck {
    /** One of the k best in this many may still have changed. */
    private static final int TOLERANCE = 50;

    private int[] changesBefore = new int[256];

    /** Is asked before every step, from 0 on, and told how often the k best have changed so far. */
    boolean isSettled(int step, int changes, int k) {
        if (step == changesBefore.length) {
            changesBefore = Arrays.copyOf(changesBefore, 2 * step);
        }
        changesBefore[step] = changes;
        return changes - changesBefore[step / 3] <= k / TOLERANCE;
    }
}
