package io.hakes.index.kernel;

/**
 * The entries of a four-bit codebook over pairs of dimensions, stored so that each lane of a register works on a
 * subspace of its own. Both arrays are laid out as {@code [entry][subspace]}, with {@link #stride} floats for each
 * entry. Immutable.
 */
public final class EntryMatrix {
    /** Entries in a subspace. */
    public static final int ENTRIES = 16;

    /** One 512-bit register of floats. */
    private static final int GRAIN = 16;

    final float[] xs;
    final float[] ys;
    private final int stride;

    /** Copies entries that are laid out as {@code [subspace][entry][x, y]}. */
    public EntryMatrix(float[] entries) {
        int subspaces = entries.length / (2 * ENTRIES);
        stride = Math.ceilDiv(subspaces, GRAIN) * GRAIN;
        xs = new float[ENTRIES * stride];
        ys = new float[ENTRIES * stride];
        for (int i = 0; i < subspaces * ENTRIES; i++) {
            xs[i % ENTRIES * stride + i / ENTRIES] = entries[2 * i];
            ys[i % ENTRIES * stride + i / ENTRIES] = entries[2 * i + 1];
        }
    }

    /** The number of subspaces, padded with ones whose entries are all zero. */
    public int stride() {
        return stride;
    }
}
