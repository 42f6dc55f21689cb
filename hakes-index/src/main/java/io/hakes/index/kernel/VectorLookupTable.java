package io.hakes.index.kernel;

import static io.hakes.index.kernel.EntryMatrix.ENTRIES;
import static io.hakes.index.kernel.Lanes.FLOATS;
import static io.hakes.index.kernel.Lanes.INTS;
import static jdk.incubator.vector.VectorOperators.GT;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LT;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/** Makes a query's lookup table. Nothing is fused, so the results have the same bits as the scalar twin's. */
final class VectorLookupTable {
    private static final int STEP = FLOATS.length();

    private VectorLookupTable() {}

    static void score(EntryMatrix entries, float[] xs, float[] ys, float[] scores, float[] least, float[] most) {
        int stride = entries.stride();
        for (int first = 0; first < stride; first += STEP) {
            FloatVector x = FloatVector.fromArray(FLOATS, xs, first);
            FloatVector y = FloatVector.fromArray(FLOATS, ys, first);
            FloatVector low = FloatVector.broadcast(FLOATS, Float.POSITIVE_INFINITY);
            FloatVector high = FloatVector.broadcast(FLOATS, Float.NEGATIVE_INFINITY);
            for (int entry = 0; entry < ENTRIES; entry++) {
                int at = entry * stride + first;
                FloatVector entryX = FloatVector.fromArray(FLOATS, entries.xs, at);
                FloatVector entryY = FloatVector.fromArray(FLOATS, entries.ys, at);
                FloatVector score = entryX.mul(x.sub(entryX.mul(0.5f))).add(entryY.mul(y.sub(entryY.mul(0.5f))));
                score.intoArray(scores, at);
                // These are quicker than min and max, which look out for NaN and for the sign of zero.
                low = low.blend(score, score.compare(LT, low));
                high = high.blend(score, score.compare(GT, high));
            }
            low.intoArray(least, first);
            high.intoArray(most, first);
        }
    }

    static void quantise(float[] scores, float[] least, int stride, float factor, int[] packed) {
        for (int first = 0; first < stride; first += STEP) {
            FloatVector floor = FloatVector.fromArray(FLOATS, least, first);
            for (int word = 0; word < ENTRIES / Integer.BYTES; word++) {
                IntVector bytes = IntVector.zero(INTS);
                for (int i = Integer.BYTES - 1; i >= 0; i--) {
                    IntVector rounded = FloatVector.fromArray(
                                    FLOATS, scores, (word * Integer.BYTES + i) * stride + first)
                            .sub(floor)
                            .mul(factor)
                            .add(ScalarKernels.ROUNDER)
                            .reinterpretAsInts();
                    bytes = bytes.lanewise(LSHL, Byte.SIZE).or(rounded.and(0xFF));
                }
                bytes.intoArray(packed, word * stride + first);
            }
        }
    }
}
