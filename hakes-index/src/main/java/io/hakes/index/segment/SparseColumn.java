package io.hakes.index.segment;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A long for each index, zero until set. It is kept in chunks, and a chunk of zeros takes no room. One thread writes.
 * Any thread may read, and sees what was set before the snapshot that it holds was published.
 */
public final class SparseColumn {

    private static final int CHUNK_SHIFT = 8;
    private static final int CHUNK_SIZE = 1 << CHUNK_SHIFT;
    private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);
    private static final long[] @Nullable [] NO_CHUNKS = new long[0][];

    private volatile long[] @Nullable [] chunks = NO_CHUNKS;
    private volatile int chunksInUse;

    public long get(int index) {
        long[] @Nullable [] all = chunks;
        long[] chunk = index >>> CHUNK_SHIFT < all.length ? all[index >>> CHUNK_SHIFT] : null;
        return chunk == null ? 0 : (long) CELL.getOpaque(chunk, index & (CHUNK_SIZE - 1));
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
    public void set(int index, long value) {
        int number = index >>> CHUNK_SHIFT;
        if (number >= chunks.length) {
            chunks = Arrays.copyOf(chunks, Math.max(number + 1, 2 * chunks.length));
        }
        long[] chunk = chunks[number];
        if (chunk == null) {
            chunk = new long[CHUNK_SIZE];
            chunks[number] = chunk;
            chunksInUse++;
        }
        CELL.setOpaque(chunk, index & (CHUNK_SIZE - 1), value);
    }

    /** Passes on, in order, each index whose value is not zero. */
    public void forEachSet(IntConsumer action) {
        long[] @Nullable [] all = chunks;
        for (int number = 0; number < all.length; number++) {
            for (int i = 0; all[number] != null && i < CHUNK_SIZE; i++) {
                if (get(number * CHUNK_SIZE + i) != 0) {
                    action.accept(number * CHUNK_SIZE + i);
                }
            }
        }
    }

    public long heapBytes() {
        return (long) chunksInUse * CHUNK_SIZE * Long.BYTES + (long) chunks.length * Integer.BYTES;
    }
}
