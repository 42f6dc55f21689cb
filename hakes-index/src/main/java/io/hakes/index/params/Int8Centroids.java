package io.hakes.index.params;

import static io.hakes.index.kernel.Int8Matrix.TILE;

import io.hakes.index.kernel.Int8Matrix;
import io.hakes.index.kernel.Kernels;

/**
 * Centroids quantised to bytes, for ranking partitions. Immutable.
 *
 * <p>Query and centroids are each scaled to a length of at most 181, so by Cauchy-Schwarz their dot product fits the
 * kernel's 16 bits at any width.
 */
public final class Int8Centroids implements PartitionScorer {
    private static final ThreadLocal<short[][]> DOTS = ThreadLocal.withInitial(() -> new short[0][]);

    private static final int MAX_LENGTH = 181;

    private final Int8Matrix matrix;
    private final int[] allTiles;
    private final float[] steps;
    private final float[] offsets;
    private final int width;

    Int8Centroids(Centroids centroids) {
        width = centroids.width();
        byte[] bytes = new byte[centroids.values().length];
        short[] row = new short[width];
        steps = new float[centroids.count()];
        offsets = new float[centroids.count()];
        for (int p = 0; p < centroids.count(); p++) {
            steps[p] = quantise(centroids.values(), p * width, row);
            int squaredLength = 0;
            for (int i = 0; i < width; i++) {
                bytes[p * width + i] = (byte) row[i];
                squaredLength += row[i] * row[i];
            }
            offsets[p] = centroids.lifts()[p] - 0.5f * squaredLength * steps[p] * steps[p];
        }
        matrix = new Int8Matrix(bytes, centroids.count(), width);
        allTiles = matrix.tiles();
    }

    @Override
    public void score(float[] reduced, float[] scores) {
        score(new float[][] {reduced}, new float[][] {scores});
    }

    /** Scores a few vectors in one pass over the centroids. */
    void score(float[][] reduced, float[][] scores) {
        float[] units = new float[reduced.length];
        short[][] dots = dots(reduced, allTiles, units);
        for (int i = 0; i < reduced.length; i++) {
            scale(dots[i], units[i], scores[i]);
        }
    }

    /** Scores the centroids of some tiles, which must be full, and writes the scores in a row from {@code at} on. */
    void scoreTiles(float[] reduced, int[] tiles, float[] scores, int at) {
        float[] unit = new float[1];
        short[] dots = dots(new float[][] {reduced}, tiles, unit)[0];
        for (int i = 0; i < tiles.length; i++) {
            for (int row = 0; row < TILE; row++) {
                int p = tiles[i] * TILE + row;
                scores[at + i * TILE + row] = dots[i * TILE + row] * unit[0] * steps[p] + offsets[p];
            }
        }
    }

    /** Returns this thread's scratch space, and fills in the value of one unit of each vector. */
    private short[][] dots(float[][] reduced, int[] tiles, float[] units) {
        short[][] quantised = new short[reduced.length][width];
        for (int i = 0; i < reduced.length; i++) {
            units[i] = quantise(reduced[i], 0, quantised[i]);
        }
        short[][] dots = DOTS.get();
        if (dots.length < reduced.length || dots[0].length < matrix.paddedRows()) {
            dots = new short[reduced.length][matrix.paddedRows()];
            DOTS.set(dots);
        }
        Kernels.get().int8Dots(quantised, matrix, tiles, dots);
        return dots;
    }

    private void scale(short[] dots, float step, float[] scores) {
        for (int p = 0; p < steps.length; p++) {
            scores[p] = dots[p] * step * steps[p] + offsets[p];
        }
    }

    /** Fills {@code out} and returns the value of one unit in it. */
    private static float quantise(float[] values, int offset, short[] out) {
        float largest = 0;
        for (int i = 0; i < out.length; i++) {
            largest = Math.max(largest, Math.abs(values[offset + i]));
        }
        double length = Math.sqrt(Kernels.get().dot(values, offset, values, offset, out.length));
        // Rounding can lengthen a vector by half a unit in each dimension.
        double room = MAX_LENGTH - Math.sqrt(out.length) / 2;
        float step = (float) Math.max(1e-15, Math.max(length / room, largest / (double) Byte.MAX_VALUE));
        float inverse = 1 / step;
        for (int i = 0; i < out.length; i++) {
            out[i] = (short) Math.rint(values[offset + i] * inverse);
        }
        return step;
    }
}
