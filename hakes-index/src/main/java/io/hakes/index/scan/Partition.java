package io.hakes.index.scan;

import io.hakes.index.kernel.CodeBlock;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.ScoreTable;
import io.hakes.index.params.Code;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The codes of one partition, in one array: whole {@link CodeBlock}s, then a narrower one for the rest. A scan is bound
 * by the bytes that it fetches, so there is little spare room, and a full partition is copied to a larger one.
 *
 * <p>One thread appends while any number scan. A code is written first and the size raised after, and a scan ignores
 * every position beyond the size that it read.
 */
final class Partition {
    static final Partition EMPTY = new Partition(new byte[0], new int[0], 0);

    private static final int BLOCK = Kernels.get().blockSize();

    final byte[] codes;
    private final int[] slots;

    /** The length of {@link #slots}, which a scan would otherwise miss the cache to read. */
    private final int capacity;

    private volatile int size;

    private Partition(byte[] codes, int[] slots, int size) {
        this.codes = codes;
        this.slots = slots;
        this.capacity = slots.length;
        this.size = size;
    }

    /** Returns an empty partition that so many codes fill, to within a grain. */
    static Partition withRoomFor(int count, CodeBlock whole) {
        int capacity = Math.ceilDiv(count, CodeBlock.GRAIN) * CodeBlock.GRAIN;
        return count == 0 ? EMPTY : new Partition(newCodes(capacity, whole), new int[capacity], 0);
    }

    /**
     * Returns a partition that shares these codes under other slots, of which a negative one leaves a hole. Returns
     * null if scans would spend too long on the holes.
     */
    @Nullable
    Partition renumbered(IntUnaryOperator newSlot) {
        int count = size;
        int[] changed = new int[slots.length];
        int holes = 0;
        for (int i = 0; i < count; i++) {
            changed[i] = slots[i] < 0 ? slots[i] : newSlot.applyAsInt(slots[i]);
            holes += changed[i] < 0 ? 1 : 0;
        }
        return holes > count / 16 ? null : new Partition(codes, changed, count);
    }

    /** Returns a partition with room for one more code: this one, or a copy. {@code whole} is a whole block. */
    Partition withRoom(CodeBlock whole) {
        if (size < slots.length) {
            return this;
        }
        int room = size + Math.max(1, size / 16 / CodeBlock.GRAIN) * CodeBlock.GRAIN;
        byte[] larger = newCodes(room, whole);
        int last = size / BLOCK;
        System.arraycopy(codes, 0, larger, 0, last * whole.bytes());
        if (size % BLOCK > 0) {
            block(last, whole).widen(codes, last * whole.bytes(), larger, Math.min(BLOCK, room - last * BLOCK));
        }
        return new Partition(larger, Arrays.copyOf(slots, room), size);
    }

    /** Adds a {@link Code}, for which there must be room. */
    void add(int slot, byte[] code, CodeBlock whole) {
        int at = size;
        int offset = at / BLOCK * whole.bytes();
        block(at / BLOCK, whole)
                .set(codes, offset, at % BLOCK, code, Code.HEADER_BYTES, Code.terms(code), Code.bias(code));
        slots[at] = slot;
        size = at + 1;
    }

    int size() {
        return size;
    }

    int matches(Eligible eligible) {
        return eligible.countOf(slots, size);
    }

    /** Reads a little of each cache line of the slots, for {@link ReadAhead}. */
    int touchSlots() {
        int sum = 0;
        for (int i = 0; i < capacity; i += CodeBlock.GRAIN) {
            sum += slots[i];
        }
        return sum;
    }

    /**
     * Offers the codes to the candidates, and returns how many were scored. Of equal scores the first offered wins, so
     * they go oldest first. The kernel's order would depend on the CPU and on dead codes, in which replicas differ.
     */
    int scan(CodeBlock whole, ScoreTable table, float[] scores, CandidateList candidates, Eligible eligible) {
        int count = size;
        int scored = 0;
        for (int first = 0, offset = 0; first < count; first += BLOCK, offset += whole.bytes()) {
            int end = Math.min(count, first + BLOCK);
            if (!eligible.anyOf(slots, first, end)) {
                continue;
            }
            scored += end - first;
            int room = Math.min(BLOCK, capacity - first);
            long above = Kernels.get().scan(codes, offset, room, table, candidates.threshold(), scores);
            for (long left = CodeBlock.byPosition(above, BLOCK); left != 0; left &= left - 1) {
                int position = Long.numberOfTrailingZeros(left);
                if (first + position < end && slots[first + position] >= 0) {
                    float score = scores[CodeBlock.laneOf(position, BLOCK)];
                    candidates.offer(slots[first + position], score, eligible.accept());
                }
            }
        }
        return scored;
    }

    private static byte[] newCodes(int capacity, CodeBlock whole) {
        return new byte[Math.toIntExact((long) capacity * (whole.bytes() / BLOCK) + CodeBlock.SLACK)];
    }

    private CodeBlock block(int number, CodeBlock whole) {
        return new CodeBlock(Math.min(BLOCK, slots.length - number * BLOCK), whole.codeBytes(), whole.biased());
    }
}
