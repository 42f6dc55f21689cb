package io.hakes.index.kernel;

import static io.hakes.index.kernel.Lanes.FLOATS;
import static io.hakes.index.kernel.Lanes.INTS;
import static io.hakes.index.kernel.Lanes.multiplyAdd;
import static jdk.incubator.vector.VectorOperators.LSHL;

import io.hakes.index.task.YieldPoint;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/** The matrix product. Both tile shapes add an element's terms in the same order, so they give the same bits. */
final class VectorProduct {
    private static final int STEP = FLOATS.length();
    static final int PANEL_WIDTH = 2 * STEP;

    /** Rows that meet every panel before the next rows are read: few enough to stay in the second-level cache. */
    private static final int BAND = 64;

    private VectorProduct() {}

    static void multiply(float[] a, int from, int to, PackedMatrix b, float[] out) {
        int tiled = to - (to - from) % 4;
        for (int band = from; band < tiled; band += BAND) {
            int end = Math.min(band + BAND, tiled);
            for (int column = 0; column < b.columns(); column += PANEL_WIDTH) {
                YieldPoint.reach();
                for (int row = band; row < end; row += 4) {
                    fourRows(a, row, b, column, out);
                }
            }
        }
        for (int row = tiled; row < to; row++) {
            for (int column = 0; column < b.columns(); column += 2 * PANEL_WIDTH) {
                if (b.halves != null) {
                    oneRowByHalves(a, row, b, b.halves, column, out);
                } else {
                    oneRow(a, row, b, column, out);
                }
            }
        }
    }

    /** Four rows by one panel: eight independent sums, enough to keep two multipliers busy. */
    private static void fourRows(float[] a, int row, PackedMatrix b, int column, float[] out) {
        int depth = b.rows();
        float[] panels = b.values;
        int panel = column * depth;
        int at0 = row * depth;
        int at1 = at0 + depth;
        int at2 = at1 + depth;
        int at3 = at2 + depth;
        FloatVector left0 = FloatVector.zero(FLOATS);
        FloatVector left1 = left0;
        FloatVector left2 = left0;
        FloatVector left3 = left0;
        FloatVector right0 = left0;
        FloatVector right1 = left0;
        FloatVector right2 = left0;
        FloatVector right3 = left0;
        for (int i = 0; i < depth; i++) {
            FloatVector left = FloatVector.fromArray(FLOATS, panels, panel + i * PANEL_WIDTH);
            FloatVector right = FloatVector.fromArray(FLOATS, panels, panel + STEP + i * PANEL_WIDTH);
            FloatVector factor = FloatVector.broadcast(FLOATS, a[at0 + i]);
            left0 = multiplyAdd(factor, left, left0);
            right0 = multiplyAdd(factor, right, right0);
            factor = FloatVector.broadcast(FLOATS, a[at1 + i]);
            left1 = multiplyAdd(factor, left, left1);
            right1 = multiplyAdd(factor, right, right1);
            factor = FloatVector.broadcast(FLOATS, a[at2 + i]);
            left2 = multiplyAdd(factor, left, left2);
            right2 = multiplyAdd(factor, right, right2);
            factor = FloatVector.broadcast(FLOATS, a[at3 + i]);
            left3 = multiplyAdd(factor, left, left3);
            right3 = multiplyAdd(factor, right, right3);
        }
        int columns = b.columns();
        int at = row * columns + column;
        int room = columns - column;
        store(left0, out, at, room);
        store(right0, out, at + STEP, room - STEP);
        store(left1, out, at + columns, room);
        store(right1, out, at + columns + STEP, room - STEP);
        store(left2, out, at + 2 * columns, room);
        store(right2, out, at + 2 * columns + STEP, room - STEP);
        store(left3, out, at + 3 * columns, room);
        store(right3, out, at + 3 * columns + STEP, room - STEP);
    }

    /** One row by two panels, which is how a single query is reduced. */
    private static void oneRow(float[] a, int row, PackedMatrix b, int column, float[] out) {
        int depth = b.rows();
        float[] panels = b.values;
        int first = column * depth;
        int second = first + PANEL_WIDTH * depth;
        int start = row * depth;
        FloatVector sum0 = FloatVector.zero(FLOATS);
        FloatVector sum1 = sum0;
        FloatVector sum2 = sum0;
        FloatVector sum3 = sum0;
        for (int i = 0; i < depth; i++) {
            FloatVector factor = FloatVector.broadcast(FLOATS, a[start + i]);
            sum0 = multiplyAdd(factor, FloatVector.fromArray(FLOATS, panels, first + i * PANEL_WIDTH), sum0);
            sum1 = multiplyAdd(factor, FloatVector.fromArray(FLOATS, panels, first + STEP + i * PANEL_WIDTH), sum1);
            sum2 = multiplyAdd(factor, FloatVector.fromArray(FLOATS, panels, second + i * PANEL_WIDTH), sum2);
            sum3 = multiplyAdd(factor, FloatVector.fromArray(FLOATS, panels, second + STEP + i * PANEL_WIDTH), sum3);
        }
        int at = row * b.columns() + column;
        int room = b.columns() - column;
        store(sum0, out, at, room);
        store(sum1, out, at + STEP, room - STEP);
        store(sum2, out, at + 2 * STEP, room - 2 * STEP);
        store(sum3, out, at + 3 * STEP, room - 3 * STEP);
    }

    /** As {@link #oneRow}, from the matrix's values in 16 bits. */
    private static void oneRowByHalves(float[] a, int row, PackedMatrix b, int[] halves, int column, float[] out) {
        int depth = b.rows();
        int first = column / 2 * depth;
        int start = row * depth;
        FloatVector sum0 = FloatVector.zero(FLOATS);
        FloatVector sum1 = sum0;
        FloatVector sum2 = sum0;
        FloatVector sum3 = sum0;
        for (int i = 0; i < depth; i++) {
            FloatVector factor = FloatVector.broadcast(FLOATS, a[start + i]);
            IntVector left = IntVector.fromArray(INTS, halves, first + i * PANEL_WIDTH);
            IntVector right = IntVector.fromArray(INTS, halves, first + STEP + i * PANEL_WIDTH);
            sum0 = multiplyAdd(factor, left.and(PackedMatrix.UPPER_HALF).reinterpretAsFloats(), sum0);
            sum1 = multiplyAdd(factor, right.and(PackedMatrix.UPPER_HALF).reinterpretAsFloats(), sum1);
            sum2 = multiplyAdd(factor, left.lanewise(LSHL, Short.SIZE).reinterpretAsFloats(), sum2);
            sum3 = multiplyAdd(factor, right.lanewise(LSHL, Short.SIZE).reinterpretAsFloats(), sum3);
        }
        int at = row * b.columns() + column;
        int room = b.columns() - column;
        store(sum0, out, at, room);
        store(sum1, out, at + STEP, room - STEP);
        store(sum2, out, at + 2 * STEP, room - 2 * STEP);
        store(sum3, out, at + 3 * STEP, room - 3 * STEP);
    }

    private static void store(FloatVector sum, float[] out, int at, int room) {
        if (room >= STEP) {
            sum.intoArray(out, at);
        } else if (room > 0) {
            storePart(sum, out, at, room);
        }
    }

    private static void storePart(FloatVector sum, float[] out, int at, int room) {
        System.arraycopy(sum.toArray(), 0, out, at, room);
    }
}
