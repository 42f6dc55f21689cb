package io.hakes.index.params;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.PackedMatrix;

/** The paper's dimensionality reduction, x A + b, applied to centred vectors. Immutable. */
public final class Reduction {
    private final Centring centring;
    private final float[] bias;
    private final PackedMatrix packed;

    /** Takes A row by row, with a row for each dimension and a column for each element of b. It keeps {@code bias}. */
    public Reduction(Centring centring, float[] matrix, float[] bias) {
        this.centring = centring;
        this.bias = bias;
        this.packed = PackedMatrix.forSingleRows(matrix, centring.dimension(), bias.length);
    }

    /**
     * Returns a reduction whose A is rounded to bfloat16, so that a single vector reads half the bytes. The error is
     * far below that of a four-bit code.
     */
    public static Reduction rounded(Centring centring, float[] matrix, float[] bias) {
        return new Reduction(centring, PackedMatrix.roundedToBfloat16(matrix), bias);
    }

    public Centring centring() {
        return centring;
    }

    /** A copy of A. */
    public float[] matrix() {
        return packed.unpack();
    }

    /** A copy of b. */
    public float[] bias() {
        return bias.clone();
    }

    /** The length of a reduced vector: d_r, padded so that its codes fill whole bytes. */
    public int width() {
        return bias.length;
    }

    /** Reduces the stored vectors from {@code from} to {@code to} (exclusive) into the rows of a new matrix. */
    public float[] points(float[][] vectors, int from, int to) {
        return apply(centring.points(vectors, from, to), to - from);
    }

    /** As {@link #points}, for queries. */
    float[] queries(float[][] vectors, int from, int to) {
        float[] centred = new float[(to - from) * centring.dimension()];
        for (int i = from; i < to; i++) {
            centring.query(vectors[i], centred, (i - from) * centring.dimension());
        }
        return apply(centred, to - from);
    }

    /** Reduces rows that are centred already. */
    public float[] apply(float[] centred, int rows) {
        float[] reduced = new float[rows * bias.length];
        Kernels.get().multiply(centred, 0, rows, packed, reduced);
        for (int row = 0; row < rows; row++) {
            for (int i = 0; i < bias.length; i++) {
                reduced[row * bias.length + i] += bias[i];
            }
        }
        return reduced;
    }
}
