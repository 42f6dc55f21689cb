package io.hakes.index.kernel;

import static io.hakes.index.kernel.Lanes.FLOATS;
import static jdk.incubator.vector.VectorOperators.GE;

import jdk.incubator.vector.FloatVector;

/** Picks out the few values that reach a threshold, with a bit for each of 64 values and no branch for any one. */
final class VectorSelect {
    private static final int STEP = FLOATS.length();

    private VectorSelect() {}

    static int atLeast(float[] values, int count, float least, int[] places) {
        int found = 0;
        int first = 0;
        for (; first <= count - Long.SIZE; first += Long.SIZE) {
            for (long left = reaching(values, first, least); left != 0; left &= left - 1) {
                places[found++] = first + Long.numberOfTrailingZeros(left);
            }
        }
        return ScalarKernels.placesFrom(first, values, count, least, places, found);
    }

    private static long reaching(float[] values, int first, float least) {
        long bits = 0;
        for (int i = 0; i < Long.SIZE; i += STEP) {
            bits |= FloatVector.fromArray(FLOATS, values, first + i)
                            .compare(GE, least)
                            .toLong()
                    << i;
        }
        return bits;
    }
}
