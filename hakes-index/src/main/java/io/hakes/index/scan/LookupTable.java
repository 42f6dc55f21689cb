package io.hakes.index.scan;

import static io.hakes.index.params.Codebook.ENTRIES;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.ScoreTable;
import io.hakes.index.params.Codebook;
import io.hakes.index.params.Correction;
import io.hakes.index.params.SearchParameters;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** A query's score for every codebook entry, quantised to seven bits with one step for all subspaces. Scratch space. */
final class LookupTable {
    private static final int STRIDE = Kernels.get().blockSize();
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** Adding this to a small number leaves it, rounded, in the last bits. A cast would have to look out for NaN. */
    private static final float ROUNDER = 0x1p23f;

    private float[] exact = {};
    private float[] floors = {};
    private byte[] entries = {};
    private float lowering;

    /** The result shares this table's memory, and so is good until the next call. */
    ScoreTable fill(SearchParameters parameters, float[] query, boolean biased) {
        Codebook codebook = parameters.codebook();
        int subspaces = codebook.subspaces();
        if (floors.length < subspaces) {
            exact = new float[subspaces * ENTRIES];
            floors = new float[subspaces];
            entries = new byte[subspaces * STRIDE];
        }
        codebook.scores(query, exact);
        float scale = findFloors(subspaces) / Kernels.MAX_TABLE_ENTRY;
        for (int subspace = 0; subspace < subspaces; subspace++) {
            long low = quantise(subspace * ENTRIES, floors[subspace], 1 / scale);
            long high = quantise(subspace * ENTRIES + Long.BYTES, floors[subspace], 1 / scale);
            for (int copy = 0; copy < STRIDE; copy += ENTRIES) {
                LONG.set(entries, subspace * STRIDE + copy, low);
                LONG.set(entries, subspace * STRIDE + copy + Long.BYTES, high);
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

    /**
     * Notes each subspace's least score, and returns the widest range of any. Every code takes one entry of each
     * subspace, so lowering all of a subspace's entries changes no order.
     */
    private float findFloors(int subspaces) {
        float range = 1e-20f;
        lowering = 0;
        for (int subspace = 0; subspace < subspaces; subspace++) {
            int least = Integer.MAX_VALUE;
            int most = Integer.MIN_VALUE;
            for (int i = 0; i < ENTRIES; i++) {
                int ordinal = Ranked.ordinal(exact[subspace * ENTRIES + i]);
                least = Math.min(least, ordinal);
                most = Math.max(most, ordinal);
            }
            floors[subspace] = Ranked.ofOrdinal(least);
            lowering += floors[subspace];
            range = Math.max(range, Ranked.ofOrdinal(most) - floors[subspace]);
        }
        return range;
    }

    /** Eight entries, a byte each. */
    private long quantise(int first, float floor, float factor) {
        long packed = 0;
        for (int i = 0; i < Long.BYTES; i++) {
            packed |= (Float.floatToRawIntBits((exact[first + i] - floor) * factor + ROUNDER) & 0xFFL) << (8 * i);
        }
        return packed;
    }
}
