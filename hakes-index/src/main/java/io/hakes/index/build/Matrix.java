package io.hakes.index.build;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.PackedMatrix;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** A dense row-major matrix, with the little algebra that building and learning need. Products use every core. */
public record Matrix(float[] values, int rows, int columns) {
    /** Multiply-adds that are worth a thread of their own. */
    private static final long WORK_PER_PIECE = 1 << 24;

    public static Matrix zeros(int rows, int columns) {
        return new Matrix(new float[Math.multiplyExact(rows, columns)], rows, columns);
    }

    static Matrix gaussian(int rows, int columns, RandomGenerator random) {
        Matrix matrix = zeros(rows, columns);
        for (int i = 0; i < matrix.values.length; i++) {
            matrix.values[i] = (float) random.nextGaussian();
        }
        return matrix;
    }

    /** A copy of the first rows. */
    Matrix head(int count) {
        return new Matrix(Arrays.copyOf(values, count * columns), count, columns);
    }

    /** This matrix if it has that many rows, or else a copy that is cut short or filled up with zeros. */
    Matrix withRows(int count) {
        return count == rows ? this : head(count);
    }

    /** A copy of one row. */
    float[] row(int row) {
        return Arrays.copyOfRange(values, row * columns, (row + 1) * columns);
    }

    public Matrix times(Matrix other) {
        return times(PackedMatrix.of(other.values, other.rows, other.columns));
    }

    Matrix timesTransposeOf(Matrix other) {
        return times(PackedMatrix.transposeOf(other.values, other.rows, other.columns));
    }

    private Matrix times(PackedMatrix other) {
        Matrix product = zeros(rows, other.columns());
        int grain = 4 * Math.clamp(WORK_PER_PIECE / 4 / columns / other.columns(), 8, 1024);
        Parallel.forRanges(rows, grain, (from, to) -> Kernels.get().multiply(values, from, to, other, product.values));
        return product;
    }

    public Matrix transpose() {
        Matrix result = zeros(columns, rows);
        for (int first = 0; first < rows; first += 16) {
            YieldPoint.reach();

            int end = Math.min(rows, first + 16);
            for (int column = 0; column < columns; column++) {
                for (int row = first; row < end; row++) {
                    result.values[column * rows + row] = values[row * columns + column];
                }
            }
        }
        return result;
    }

    /** Makes the rows orthonormal in place, by Gram-Schmidt. A row that the earlier ones span becomes a random one. */
    Matrix orthonormalise(RandomGenerator random) {
        if (rows > columns) {
            throw new IllegalStateException(rows + " rows cannot be orthogonal in " + columns + " dimensions");
        }
        float[] row = new float[columns];
        for (int i = 0; i < rows; i++) {
            YieldPoint.reach();

            System.arraycopy(values, i * columns, row, 0, columns);
            // The second pass removes what rounding left of the earlier rows.
            while (!(normalise(row) > 0 && rejectEarlier(row, i) > 1e-5 && rejectEarlier(row, i) > 0.5)) {
                row = gaussian(1, columns, random).values;
            }
            System.arraycopy(row, 0, values, i * columns, columns);
        }
        return this;
    }

    /** Takes the first {@code count} rows out of a unit vector, and returns the length that was left. */
    private double rejectEarlier(float[] row, int count) {
        float[] earlier = new float[columns];
        for (int i = 0; i < count; i++) {
            // Copied, because the compiler vectorises the loop below only if both arrays start at the same index.
            System.arraycopy(values, i * columns, earlier, 0, columns);
            float overlap = Kernels.get().dot(row, 0, earlier, 0, columns);
            for (int column = 0; column < row.length; column++) {
                row[column] -= overlap * earlier[column];
            }
        }
        return normalise(row);
    }

    private static double normalise(float[] row) {
        double length = Math.sqrt(Kernels.get().dot(row, 0, row, 0, row.length));
        for (int i = 0; length > 0 && i < row.length; i++) {
            row[i] = (float) (row[i] / length);
        }
        return length;
    }
}
