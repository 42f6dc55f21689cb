package io.hakes.index.params;

import io.hakes.index.kernel.EntryMatrix;
import java.util.Arrays;
import java.util.function.Function;

/**
 * The paper's A', b', centroids and codebook for searching. They read the codes of one set of {@link InsertParameters}
 * and cannot make any, so replacing them re-encodes nothing. Immutable; any thread may use them.
 */
public final class SearchParameters {
    private static final int KIND = 2;

    private final ParameterParts parts;
    private final int insertFingerprint;
    private final PartitionScorer centroids;
    private final EntryMatrix entries;

    private SearchParameters(ParameterParts parts, int insertFingerprint) {
        this(parts, insertFingerprint, PartitionScorer.of(parts.centroids()));
    }

    private SearchParameters(ParameterParts parts, int insertFingerprint, PartitionScorer centroids) {
        this.parts = parts;
        this.insertFingerprint = insertFingerprint;
        this.centroids = centroids;
        this.entries = new EntryMatrix(parts.codebook().entries());
    }

    /** The parameters of an index that has learned nothing yet: those it inserts with. */
    public static SearchParameters base(InsertParameters insert) {
        return new SearchParameters(insert.parts, insert.fingerprint());
    }

    /** Parameters learned for the codes of {@code insert}. */
    public static SearchParameters learned(
            InsertParameters insert,
            Reduction reduction,
            Centroids centroids,
            Codebook codebook,
            Correction correction) {
        return new SearchParameters(
                new ParameterParts(reduction, centroids, codebook, correction), insert.fingerprint());
    }

    /** Reads what {@link #toBytes} wrote, or throws an {@link IllegalArgumentException} that says what is wrong. */
    public static SearchParameters fromBytes(byte[] bytes) {
        ParameterParts.Stored stored = ParameterParts.fromBytes(bytes, KIND);
        return new SearchParameters(stored.parts(), stored.first());
    }

    /** Returns about the heap that one set takes: the projection and the centroids, each as floats and compactly. */
    public static long heapBytes(int dimension, int reducedDimension, int partitions) {
        return reducedDimension * ((Float.BYTES + 2L) * dimension + Float.BYTES * 32L + (Float.BYTES + 1L) * partitions)
                + 3L * Float.BYTES * partitions;
    }

    public byte[] toBytes() {
        return parts.toBytes(KIND, insertFingerprint, 0, 0);
    }

    /** Whether these parameters were made for the codes of {@code insert}. */
    public boolean belongTo(InsertParameters insert) {
        return insertFingerprint == insert.fingerprint();
    }

    /** Reduces a finite, raw query. */
    public ReducedQuery reduce(float[] query) {
        return new ReducedQuery(parts.reduction().queries(new float[][] {query}, 0, 1));
    }

    /** Reduces a batch with one matrix product, to the same values as one at a time. */
    public ReducedQuery[] reduce(float[][] queries) {
        int width = parts.reduction().width();
        float[] rows = parts.reduction().queries(queries, 0, queries.length);
        ReducedQuery[] reduced = new ReducedQuery[queries.length];
        Arrays.setAll(reduced, i -> new ReducedQuery(Arrays.copyOfRange(rows, i * width, (i + 1) * width)));
        return reduced;
    }

    /** A copy that ranks partitions in some other way than in INT8, for comparison. That is not stored. */
    public SearchParameters rankingBy(Function<Centroids, PartitionScorer> scorer) {
        return new SearchParameters(parts, insertFingerprint, scorer.apply(parts.centroids()));
    }

    public PartitionScorer centroids() {
        return centroids;
    }

    /** Returns what a partition's score has beyond its distance; see {@link Centroids#lifts}. */
    public float lift(int partition) {
        return parts.centroids().lifts()[partition];
    }

    public Correction correction() {
        return parts.correction();
    }

    public Codebook codebook() {
        return parts.codebook();
    }

    /** The codebook in the layout that lookup tables are made from. */
    public EntryMatrix entries() {
        return entries;
    }
}
