package io.hakes.index.kernel;

import static io.hakes.index.kernel.Lanes.FLOATS;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.FloatVector;

/** Float dot products. */
final class VectorDot {
    private static final int STEP = FLOATS.length();

    private VectorDot() {}

    static float of(float[] a, int aOffset, float[] b, int bOffset, int length) {
        FloatVector even = FloatVector.zero(FLOATS);
        FloatVector odd = even;
        int i = 0;
        for (; i <= length - 2 * STEP; i += 2 * STEP) {
            even = Lanes.multiplyAdd(
                    FloatVector.fromArray(FLOATS, a, aOffset + i), FloatVector.fromArray(FLOATS, b, bOffset + i), even);
            odd = Lanes.multiplyAdd(
                    FloatVector.fromArray(FLOATS, a, aOffset + i + STEP),
                    FloatVector.fromArray(FLOATS, b, bOffset + i + STEP),
                    odd);
        }
        float sum = Lanes.sum(even.add(odd));
        for (; i < length; i++) {
            sum += a[aOffset + i] * b[bOffset + i];
        }
        return sum;
    }

    /**
     * Scores four rows in one loop, so that their cache misses overlap. Past {@code last} the last row is repeated:
     * every row then takes the same path, and its result cannot depend on its position.
     */
    static void ofFourRows(float[] query, MemorySegment[] segments, long[] offsets, int first, int last, float[] out) {
        int second = Math.min(first + 1, last);
        int third = Math.min(first + 2, last);
        int fourth = Math.min(first + 3, last);
        MemorySegment row0 = segments[first];
        long at0 = offsets[first];
        MemorySegment row1 = segments[second];
        long at1 = offsets[second];
        MemorySegment row2 = segments[third];
        long at2 = offsets[third];
        MemorySegment row3 = segments[fourth];
        long at3 = offsets[fourth];
        FloatVector sum0 = FloatVector.zero(FLOATS);
        FloatVector sum1 = sum0;
        FloatVector sum2 = sum0;
        FloatVector sum3 = sum0;
        int bound = FLOATS.loopBound(query.length);
        for (int i = 0; i < bound; i += STEP) {
            FloatVector q = FloatVector.fromArray(FLOATS, query, i);
            long skip = (long) i * Float.BYTES;
            sum0 = Lanes.multiplyAdd(q, FloatVector.fromMemorySegment(FLOATS, row0, at0 + skip, LITTLE_ENDIAN), sum0);
            sum1 = Lanes.multiplyAdd(q, FloatVector.fromMemorySegment(FLOATS, row1, at1 + skip, LITTLE_ENDIAN), sum1);
            sum2 = Lanes.multiplyAdd(q, FloatVector.fromMemorySegment(FLOATS, row2, at2 + skip, LITTLE_ENDIAN), sum2);
            sum3 = Lanes.multiplyAdd(q, FloatVector.fromMemorySegment(FLOATS, row3, at3 + skip, LITTLE_ENDIAN), sum3);
        }
        out[first] = Lanes.sum(sum0) + ScalarKernels.dotFrom(bound, query, row0, at0);
        out[second] = Lanes.sum(sum1) + ScalarKernels.dotFrom(bound, query, row1, at1);
        out[third] = Lanes.sum(sum2) + ScalarKernels.dotFrom(bound, query, row2, at2);
        out[fourth] = Lanes.sum(sum3) + ScalarKernels.dotFrom(bound, query, row3, at3);
    }

    /** Does the same for the rows of a matrix on the heap that are listed from {@code rows[first]} on. */
    static void ofFourRows(float[] query, float[] matrix, int[] rows, int first, float[] out) {
        int second = Math.min(first + 1, rows.length - 1);
        int third = Math.min(first + 2, rows.length - 1);
        int fourth = Math.min(first + 3, rows.length - 1);
        int at0 = rows[first] * query.length;
        int at1 = rows[second] * query.length;
        int at2 = rows[third] * query.length;
        int at3 = rows[fourth] * query.length;
        FloatVector sum0 = FloatVector.zero(FLOATS);
        FloatVector sum1 = sum0;
        FloatVector sum2 = sum0;
        FloatVector sum3 = sum0;
        int bound = FLOATS.loopBound(query.length);
        for (int i = 0; i < bound; i += STEP) {
            FloatVector q = FloatVector.fromArray(FLOATS, query, i);
            sum0 = Lanes.multiplyAdd(q, FloatVector.fromArray(FLOATS, matrix, at0 + i), sum0);
            sum1 = Lanes.multiplyAdd(q, FloatVector.fromArray(FLOATS, matrix, at1 + i), sum1);
            sum2 = Lanes.multiplyAdd(q, FloatVector.fromArray(FLOATS, matrix, at2 + i), sum2);
            sum3 = Lanes.multiplyAdd(q, FloatVector.fromArray(FLOATS, matrix, at3 + i), sum3);
        }
        out[first] = Lanes.sum(sum0) + ScalarKernels.dotFrom(bound, query, matrix, at0);
        out[second] = Lanes.sum(sum1) + ScalarKernels.dotFrom(bound, query, matrix, at1);
        out[third] = Lanes.sum(sum2) + ScalarKernels.dotFrom(bound, query, matrix, at2);
        out[fourth] = Lanes.sum(sum3) + ScalarKernels.dotFrom(bound, query, matrix, at3);
    }
}
