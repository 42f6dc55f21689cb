package io.hakes.index.kernel;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The right-hand side of a matrix product, cut into panels of a few columns so that the kernel reads it in order.
 * Laid out as {@code [panel][row][column in panel]}, padded with zeros to an even number of panels. Immutable.
 */
public final class PackedMatrix {
    static final int UPPER_HALF = 0xFFFF0000;
    final float[] values;
    /**
     * The same in half the bytes if every value is a bfloat16, for a product with one row, which is bound by the bytes
     * that it reads. Laid out as {@code [pair of panels][row][column in panel]}: an int holds the first panel's value
     * in its upper half, and the second panel's in its lower.
     */
    final int @Nullable [] halves;

    private final int rows;
    private final int columns;

    private PackedMatrix(float[] source, int rows, int columns, int rowStride, int columnStride, boolean compact) {
        int width = Kernels.get().panelWidth();
        this.rows = rows;
        this.columns = columns;
        this.values = new float[Math.multiplyExact(rows, Math.ceilDiv(columns, 2 * width) * 2 * width)];
        for (int first = 0; first < columns; first += width) {
            int filled = Math.min(width, columns - first);
            for (int row = 0; row < rows; row++) {
                int to = first * rows + row * width;
                int from = row * rowStride + first * columnStride;
                for (int column = 0; column < filled; column++) {
                    values[to + column] = source[from + column * columnStride];
                }
            }
        }
        this.halves = compact ? halves(values, rows * width) : null;
    }

    /** Returns a copy in which each value is the nearest bfloat16: a float whose lower 16 bits are zero. */
    public static float[] roundedToBfloat16(float[] source) {
        float[] rounded = new float[source.length];
        for (int i = 0; i < source.length; i++) {
            rounded[i] = Float.intBitsToFloat((Float.floatToRawIntBits(source[i]) + 0x8000) & UPPER_HALF);
        }
        return rounded;
    }

    /** As {@link #of}, for a matrix that often meets single rows. That is quicker if its values are all bfloat16. */
    public static PackedMatrix forSingleRows(float[] source, int rows, int columns) {
        return new PackedMatrix(source, rows, columns, columns, 1, Arrays.equals(source, roundedToBfloat16(source)));
    }

    /** Packs a row-major matrix. */
    public static PackedMatrix of(float[] source, int rows, int columns) {
        return new PackedMatrix(source, rows, columns, columns, 1, false);
    }

    /** Packs the transpose of a row-major matrix that has the given shape. */
    public static PackedMatrix transposeOf(float[] source, int rows, int columns) {
        return new PackedMatrix(source, columns, rows, 1, columns, false);
    }

    /** Returns the matrix row by row. */
    public float[] unpack() {
        int width = Kernels.get().panelWidth();
        float[] matrix = new float[rows * columns];
        for (int first = 0; first < columns; first += width) {
            for (int row = 0; row < rows; row++) {
                System.arraycopy(
                        values,
                        first * rows + row * width,
                        matrix,
                        row * columns + first,
                        Math.min(width, columns - first));
            }
        }
        return matrix;
    }

    public int rows() {
        return rows;
    }

    public int columns() {
        return columns;
    }

    private static int[] halves(float[] values, int panelLength) {
        int[] halves = new int[values.length / 2];
        for (int i = 0; i < halves.length; i++) {
            int first = i + i / panelLength * panelLength;
            halves[i] = Float.floatToRawIntBits(values[first])
                    | Float.floatToRawIntBits(values[first + panelLength]) >>> Short.SIZE;
        }
        return halves;
    }
}
