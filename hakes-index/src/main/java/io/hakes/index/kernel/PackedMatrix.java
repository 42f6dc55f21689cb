package io.hakes.index.kernel;

/**
 * The right-hand side of a matrix product, cut into panels of a few columns so that the kernel reads it in order.
 * Laid out as {@code [panel][row][column in panel]}, padded with zeros to an even number of panels. Immutable.
 */
public final class PackedMatrix {
    final float[] values;
    private final int rows;
    private final int columns;

    private PackedMatrix(float[] source, int rows, int columns, int rowStride, int columnStride) {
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
    }

    /** Packs a row-major matrix. */
    public static PackedMatrix of(float[] source, int rows, int columns) {
        return new PackedMatrix(source, rows, columns, columns, 1);
    }

    /** Packs the transpose of a row-major matrix that has the given shape. */
    public static PackedMatrix transposeOf(float[] source, int rows, int columns) {
        return new PackedMatrix(source, columns, rows, 1, columns);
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
}
