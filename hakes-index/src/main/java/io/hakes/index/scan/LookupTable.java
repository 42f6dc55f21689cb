package io.hakes.index.scan;

import static io.hakes.index.kernel.EntryMatrix.ENTRIES;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.ScoreTable;
import io.hakes.index.params.Correction;
import io.hakes.index.params.SearchParameters;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** A query's score for every codebook entry, quantised to seven bits with one step for all subspaces. Scratch space. */
final class LookupTable {
    private static final int BLOCK = Kernels.get().blockSize();
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    // One for each subspace.
    private float[] xs = {};
    private float[] ys = {};
    private float[] least = {};
    private float[] most = {};

    private float[] exact = {};
    private int[] packed = {};
    private byte[] entries = {};
    private float lowering;

    /** The result shares this table's memory, and so is good until the next call. */
    ScoreTable fill(SearchParameters parameters, float[] query, boolean biased) {
        int subspaces = parameters.codebook().subspaces();
        int stride = parameters.entries().stride();
        makeRoom(stride);
        for (int subspace = 0; subspace < subspaces; subspace++) {
            xs[subspace] = query[2 * subspace];
            ys[subspace] = query[2 * subspace + 1];
        }
        Kernels.get().scoreEntries(parameters.entries(), xs, ys, exact, least, most);
        // Every code takes one entry of each subspace, so lowering all of a subspace's entries changes no order.
        float range = 1e-20f;
        lowering = 0;
        for (int subspace = 0; subspace < subspaces; subspace++) {
            lowering += least[subspace];
            range = Math.max(range, most[subspace] - least[subspace]);
        }
        float scale = range / Kernels.MAX_TABLE_ENTRY;
        Kernels.get().quantiseEntries(exact, least, stride, 1 / scale, packed);
        for (int subspace = 0; subspace < subspaces; subspace++) {
            long low = eightEntries(subspace, stride);
            long high = eightEntries(2 * stride + subspace, stride);
            for (int copy = 0; copy < BLOCK; copy += ENTRIES) {
                LONG.set(entries, subspace * BLOCK + copy, low);
                LONG.set(entries, subspace * BLOCK + copy + Long.BYTES, high);
            }
        }
        Correction correction = parameters.correction();
        return new ScoreTable(
                entries, subspaces / 2, biased, scale, correction.errorWeight(), correction.overlapWeight());
    }

    /** Returns how much lower than its true estimate the last table scores every code. */
    float lowering() {
        return lowering;
    }

    private void makeRoom(int subspaces) {
        if (xs.length < subspaces) {
            xs = new float[subspaces];
            ys = new float[subspaces];
            least = new float[subspaces];
            most = new float[subspaces];
            exact = new float[subspaces * ENTRIES];
            packed = new int[subspaces * ENTRIES / Integer.BYTES];
            entries = new byte[subspaces * BLOCK];
        }
    }

    private long eightEntries(int at, int stride) {
        return Integer.toUnsignedLong(packed[at]) | (long) packed[at + stride] << Integer.SIZE;
    }
}
