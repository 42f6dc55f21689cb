package io.hakes.index.kernel;

import java.lang.foreign.MemorySegment;

/** The inner loops of the index. Implementations hold no state; any thread may call them. */
public sealed interface Kernels permits ScalarKernels, VectorKernels {
    /** The largest table entry that {@link #scan} takes: two of them must add up within a byte. */
    int MAX_TABLE_ENTRY = 127;

    /** The most code bytes that {@link #scan} takes: their table entries must add up within 16 bits. */
    int MAX_CODE_BYTES = 256;

    /** The fastest kernels that this JVM can run, chosen once. */
    static Kernels get() {
        return KernelChoice.CHOSEN;
    }

    /** {@code vector-} and the register width in bits, or {@code scalar}. */
    String name();

    /** The plain Java kernels that read the same layouts as these. */
    Kernels scalarTwin();

    /** The dot product of two runs of {@code length} floats. */
    float dot(float[] a, int aOffset, float[] b, int bOffset, int length);

    /** The squared Euclidean distance between two runs of {@code length} floats. */
    float squaredDistance(float[] a, int aOffset, float[] b, int bOffset, int length);

    /**
     * Sets {@code out[i]} to the query's dot product with the little-endian float32 row at {@code byteOffsets[i]} of
     * {@code segments[i]}, for i below {@code count}. A row's result has the same bits wherever it stands in the call.
     */
    void dots(float[] query, MemorySegment[] segments, long[] byteOffsets, int count, float[] out);

    /** As {@link #dots}, for squared Euclidean distances. */
    void squaredDistances(float[] query, MemorySegment[] segments, long[] byteOffsets, int count, float[] out);

    /** The number of columns in a panel of a {@link PackedMatrix}. */
    int panelWidth();

    /**
     * Multiplies rows {@code from} to {@code to} (exclusive) of the row-major matrix {@code a} by {@code b}, into the
     * same rows of {@code out}. A row's result does not depend on which rows are multiplied with it.
     */
    void multiply(float[] a, int from, int to, PackedMatrix b, float[] out);

    /**
     * Sets {@code out[q][r]} to the dot product of query q with row r, for every row of every tile. Sums are kept in 16
     * bits and wrap, so the caller scales both sides until the product of their lengths fits.
     */
    void int8Dots(short[][] queries, Int8Matrix rows, short[][] out);

    /** How many codes a whole block holds; at most 64. See {@link CodeBlock}. */
    int blockSize();

    /**
     * Scores one {@link CodeBlock}, which has room for {@code size} codes.
     *
     * @param scores receives a score for each lane; see {@link CodeBlock#positionOf}
     * @return a bit for each lane whose score is above {@code threshold}. Lanes beyond the block may have one too.
     */
    long scan(byte[] memory, int offset, int size, ScoreTable table, float threshold, float[] scores);
}
