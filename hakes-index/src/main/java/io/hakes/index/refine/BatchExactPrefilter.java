package io.hakes.index.refine;

import io.hakes.index.Metric;
import io.hakes.index.file.Decoder;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.PackedMatrix;
import io.hakes.index.rows.RowStore;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * Speeds up the exact search of many queries. A matrix product scores a band of rows against all of them, several times
 * faster than one pair at a time but with other rounding. So it only rules rows out, allowing for the most that
 * rounding can do, and each {@link ExactRanker} scores what is left. For one thread.
 */
final class BatchExactPrefilter {
    private static final int BAND = 64;

    private final RowStore rows;
    private final Metric metric;
    private final ExactRanker[] rankers;
    private final PackedMatrix queries;
    private final double[] queryNorms;

    /** Bounds the error of a sum of products: relative to the vectors' lengths, and from underflow. */
    private final double relativeError;

    private final double absoluteError;

    private final int[] slots = new int[BAND];
    private final float[] vectors;
    private final float[] dots;
    private int count;

    BatchExactPrefilter(RowStore rows, Metric metric, ExactRanker[] rankers) {
        this.rows = rows;
        this.metric = metric;
        this.rankers = rankers;
        int dimension = rankers[0].query.length;
        float[] flat = new float[rankers.length * dimension];
        for (int q = 0; q < rankers.length; q++) {
            System.arraycopy(rankers[q].query, 0, flat, q * dimension, dimension);
        }
        queries = PackedMatrix.transposeOf(flat, rankers.length, dimension);
        queryNorms = Arrays.stream(rankers)
                .mapToDouble(ranker -> Vectors.norm(ranker.query))
                .toArray();
        relativeError = (dimension + 8) * 0x1p-22;
        absoluteError = (dimension + 8) * 4.0 * Float.MIN_VALUE;
        vectors = new float[BAND * dimension];
        dots = new float[BAND * rankers.length];
    }

    void offer(int slot) {
        int dimension = queries.rows();
        MemorySegment.copy(
                rows.payloadMemory(slot),
                Decoder.FLOAT,
                rows.payloadOffset(slot) + VectorTable.VECTOR_AT,
                vectors,
                count * dimension,
                dimension);
        slots[count++] = slot;
        if (count == BAND) {
            flush();
        }
    }

    /** Passes on the rows that are still here. */
    void flush() {
        Kernels.get().multiply(vectors, 0, count, queries, dots);
        for (int row = 0; row < count; row++) {
            double norm = rows.payloadMemory(slots[row]).get(Decoder.FLOAT, rows.payloadOffset(slots[row]));
            for (int q = 0; q < rankers.length; q++) {
                if (!isSurelyBelow(rankers[q].floor(), dots[row * rankers.length + q], norm, queryNorms[q])) {
                    rankers[q].offer(slots[row]);
                }
            }
        }
        count = 0;
    }

    private boolean isSurelyBelow(double floor, double dot, double norm, double queryNorm) {
        if (metric == Metric.L2) {
            double squares = norm * norm + queryNorm * queryNorm;
            return squares * (1 - 2 * relativeError) - 2 * dot - absoluteError > floor * floor;
        }
        double most = dot + relativeError * norm * queryNorm + absoluteError;
        return most < (metric == Metric.COSINE ? floor * norm : floor);
    }
}
