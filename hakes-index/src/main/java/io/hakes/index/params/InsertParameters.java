package io.hakes.index.params;

import io.hakes.index.Metric;
import io.hakes.index.kernel.Kernels;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * The paper's A, b, centroids and codebook: the only thing that makes codes. They are fixed when the index is built,
 * so a code stays valid whatever is learned later. Immutable; any thread may encode.
 */
public final class InsertParameters {
    private static final int KIND = 1;

    /** Vectors encoded together, which bounds the scratch space. */
    private static final int BATCH = 64;

    final ParameterParts parts;
    private final int reducedDimension;
    private final Assignments assignments;
    private final Assigner assigner;
    private final int fingerprint;

    public InsertParameters(
            Reduction reduction,
            Centroids centroids,
            Codebook codebook,
            int reducedDimension,
            Assignments assignments) {
        if (reducedDimension < 1 || reducedDimension > reduction.width()) {
            throw new IllegalArgumentException("reduced dimension " + reducedDimension + " does not fit the reduction");
        }
        if (assignments.most() > centroids.count()) {
            throw new IllegalArgumentException("a vector cannot be assigned to " + assignments.most() + " partitions");
        }
        this.parts = new ParameterParts(reduction, centroids, codebook, Correction.NONE);
        this.reducedDimension = reducedDimension;
        this.assignments = assignments;
        this.assigner = new Assigner(centroids.values(), reduction.width());
        CRC32C checksum = new CRC32C();
        checksum.update(toBytes());
        this.fingerprint = (int) checksum.getValue();
    }

    /** Reads what {@link #toBytes} wrote, or throws an {@link IllegalArgumentException} that says what is wrong. */
    public static InsertParameters fromBytes(byte[] bytes) {
        ParameterParts.Stored stored = ParameterParts.fromBytes(bytes, KIND);
        ParameterParts parts = stored.parts();
        return new InsertParameters(
                parts.reduction(),
                parts.centroids(),
                parts.codebook(),
                stored.first(),
                new Assignments(stored.second(), stored.third()));
    }

    public byte[] toBytes() {
        return parts.toBytes(KIND, reducedDimension, assignments.most(), assignments.farResidual());
    }

    public Metric metric() {
        return reduction().centring().metric();
    }

    public int dimension() {
        return reduction().centring().dimension();
    }

    public int reducedDimension() {
        return reducedDimension;
    }

    public int partitions() {
        return centroids().count();
    }

    /** The most partitions that hold one vector. */
    public int assignments() {
        return assignments.most();
    }

    /** The length of every {@link Code}. */
    public int codeBytes() {
        return Code.HEADER_BYTES + codebook().subspaces() / 2;
    }

    public Reduction reduction() {
        return parts.reduction();
    }

    public Centroids centroids() {
        return parts.centroids();
    }

    public Codebook codebook() {
        return parts.codebook();
    }

    /** The nearest partition of each raw vector from {@code from} to {@code to} (exclusive). */
    public int[] partitionsOf(float[][] vectors, int from, int to) {
        return Arrays.stream(assigner.assign(reduction().points(vectors, from, to), to - from, Assignments.ONE))
                .mapToInt(partitions -> partitions[0])
                .toArray();
    }

    /** Encodes finite, raw vectors on the calling thread. A code does not depend on the rest of its batch. */
    public byte[][] encode(float[][] vectors) {
        byte[][] codes = new byte[vectors.length][];
        for (int first = 0; first < vectors.length; first += BATCH) {
            int count = Math.min(BATCH, vectors.length - first);
            float[] centred = reduction().centring().points(vectors, first, first + count);
            float[] reduced = reduction().apply(centred, count);
            int[][] partitions = assigner.assign(reduced, count, assignments);
            for (int i = 0; i < count; i++) {
                codes[first + i] = encode(
                        vectors[first + i],
                        squaredLength(centred, i),
                        reduced,
                        i * reduction().width(),
                        partitions[i]);
            }
        }
        return codes;
    }

    /** Makes a code that can be scored and names no real partition, of a vector whose reduced form is at an offset. */
    public byte[] quantise(float[] vector, float[] reduced, int offset) {
        float[] centred = reduction().centring().points(new float[][] {vector}, 0, 1);
        return encode(vector, squaredLength(centred, 0), reduced, offset, new int[1]);
    }

    private float squaredLength(float[] centred, int row) {
        return Kernels.get().dot(centred, row * dimension(), centred, row * dimension(), dimension());
    }

    private byte[] encode(float[] vector, float centredSquare, float[] reduced, int offset, int[] partitions) {
        Codebook codebook = codebook();
        byte[] code = new byte[codeBytes()];
        float kept = 0;
        float overlap = 0;
        for (int subspace = 0; subspace < codebook.subspaces(); subspace++) {
            float x = reduced[offset + 2 * subspace];
            float y = reduced[offset + 2 * subspace + 1];
            int entry = codebook.nearest(subspace, x, y);
            Code.setEntry(code, subspace, entry);
            float entryX = codebook.entries()[Codebook.indexOf(subspace, entry)];
            float entryY = codebook.entries()[Codebook.indexOf(subspace, entry) + 1];
            kept += entryX * entryX + entryY * entryY;
            overlap += entryX * (x - entryX) + entryY * (y - entryY);
        }
        Centring centring = reduction().centring();
        float error = centredSquare - kept - 2 * overlap;
        Code.setHeader(code, partitions, centring.lift(vector), Code.terms(error, overlap));
        return code;
    }

    /** Tells these parameters from any others, so that search parameters are never used on the wrong codes. */
    int fingerprint() {
        return fingerprint;
    }
}
