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

    /**
     * Sets {@code out[i]} to the query's dot product with row {@code rows[i]} of a matrix that is stored row by row.
     *
     * <p>Use this instead of a hot loop over {@link #dot}. The JIT compiler inlines that small method, and in a large
     * caller it can reach its inlining limit, after which every vector operation allocates.
     */
    void dots(float[] query, float[] matrix, int[] rows, float[] out);

    /** As {@link #dots(float[], MemorySegment[], long[], int, float[])}, for squared Euclidean distances. */
    void squaredDistances(float[] query, MemorySegment[] segments, long[] byteOffsets, int count, float[] out);

    /** The number of columns in a panel of a {@link PackedMatrix}. */
    int panelWidth();

    /**
     * Multiplies rows {@code from} to {@code to} (exclusive) of the row-major matrix {@code a} by {@code b}, into the
     * same rows of {@code out}. A row's result does not depend on which rows are multiplied with it.
     */
    void multiply(float[] a, int from, int to, PackedMatrix b, float[] out);

    /**
     * Sets {@code out[q][i * TILE + r]} to the dot product of query q with row r of {@code tiles[i]}. Sums are kept in
     * 16 bits and wrap, so the caller scales both sides until the product of their lengths fits.
     */
    void int8Dots(short[][] queries, Int8Matrix rows, int[] tiles, short[][] out);

    /** Lists, in order, which of the first {@code count} values are at least {@code least}, and returns how many. */
    int placesAtLeast(float[] values, int count, float least, int[] places);

    /**
     * Scores every entry against a query: minus half their squared distance, less a constant.
     *
     * @param xs the query's first dimension in each subspace; {@code ys} has its second
     * @param scores is filled in the layout of the entries
     * @param least receives each subspace's least score, and {@code most} its greatest
     */
    void scoreEntries(EntryMatrix entries, float[] xs, float[] ys, float[] scores, float[] least, float[] most);

    /**
     * Rounds what {@link #scoreEntries} gave to bytes, as {@code (score - least) * factor}. Four entries make an int,
     * the first in its lowest byte, and {@code packed} is laid out as {@code [four entries][subspace]}.
     */
    void quantiseEntries(float[] scores, float[] least, int stride, float factor, int[] packed);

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
