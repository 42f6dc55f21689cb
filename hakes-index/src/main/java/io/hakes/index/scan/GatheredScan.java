package io.hakes.index.scan;

import io.hakes.index.kernel.CodeBlock;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.ScoreTable;
import io.hakes.index.params.Code;
import io.hakes.index.task.YieldPoint;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.function.IntPredicate;

/**
 * Scores every match of a metadata filter, and no other code. It gathers the matches' codes from their rows, a block at
 * a time, and transposes them into the layout of a {@link CodeBlock}, so the scores are those that a scan of the
 * partitions would give. Its cost follows the number of matches, wherever they lie. For one scan on one thread.
 */
final class GatheredScan {
    /** Gathering one code takes about as long as passing over this many in a partition. */
    static final int COST = 8;

    private static final int BLOCK = Kernels.get().blockSize();
    private static final int CODES_BETWEEN_YIELDS = 4096;

    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final StoredCodes stored;
    private final CodeBlock whole;

    private final int[] slots = new int[BLOCK];
    private final MemorySegment[] memories = new MemorySegment[BLOCK];
    private final long[] offsets = new long[BLOCK];
    private final float[] scores = new float[BLOCK];

    /** The codes of one block, end to end, each with its header. */
    private final byte[] codes;

    private final int codeLength;

    /**
     * The block, from {@link #start} on. Codes are transposed in pieces of eight bytes that end where the code does. So
     * the first piece may begin within the header, and those bytes become rows before the start.
     */
    private final byte[] block;

    private final int start;
    private final int pieces;

    /** Keeps the compiler from dropping the reads ahead. */
    @SuppressWarnings("unused")
    private int touched;

    GatheredScan(StoredCodes stored, CodeBlock whole) {
        this.stored = stored;
        this.whole = whole;
        codeLength = Code.HEADER_BYTES + whole.codeBytes();
        codes = new byte[BLOCK * codeLength];
        pieces = Math.ceilDiv(whole.codeBytes(), Long.BYTES);
        start = (pieces * Long.BYTES - whole.codeBytes()) * BLOCK;
        block = new byte[start + whole.bytes() + CodeBlock.SLACK];
    }

    /** Offers the slots whose bits are set to the candidates, in order, and returns their number. */
    int scan(long[] matches, ScoreTable table, CandidateList candidates, IntPredicate accept) {
        int count = 0;
        for (int word = 0; word < matches.length; word++) {
            for (long left = matches[word]; left != 0; left &= left - 1) {
                slots[count++ % BLOCK] = word * Long.SIZE + Long.numberOfTrailingZeros(left);
                if (count % BLOCK == 0) {
                    gather(BLOCK);
                    offer(BLOCK, table, candidates, accept);
                }
                if (count % CODES_BETWEEN_YIELDS == 0) {
                    YieldPoint.reach();
                }
            }
        }
        gather(count % BLOCK);
        offer(count % BLOCK, table, candidates, accept);
        return count;
    }

    /**
     * Fills the block with the codes of the first slots. Each step is a loop of its own, so its cache misses overlap.
     */
    private void gather(int count) {
        stored.locate(slots, count, memories, offsets);
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += memories[i].get(ValueLayout.JAVA_BYTE, offsets[i])
                    + memories[i].get(ValueLayout.JAVA_BYTE, offsets[i] + codeLength - 1);
        }
        touched = sum;
        for (int i = 0; i < count; i++) {
            MemorySegment.copy(memories[i], ValueLayout.JAVA_BYTE, offsets[i], codes, i * codeLength, codeLength);
        }
        for (int i = 0; i < count; i++) {
            whole.setTerms(block, start, i, Code.terms(codes, i * codeLength), Code.bias(codes, i * codeLength));
        }
        for (int i = 0; i < count; i += Long.BYTES) {
            for (int piece = 0; piece < pieces; piece++) {
                transpose((i + 1) * codeLength - (pieces - piece) * Long.BYTES, piece * Long.BYTES * BLOCK + i);
            }
        }
    }

    private void offer(int count, ScoreTable table, CandidateList candidates, IntPredicate accept) {
        long above = Kernels.get().scan(block, start, BLOCK, table, candidates.threshold(), scores);
        for (long left = CodeBlock.byPosition(above, BLOCK); left != 0; left &= left - 1) {
            int position = Long.numberOfTrailingZeros(left);
            if (position < count) {
                candidates.offer(slots[position], scores[CodeBlock.laneOf(position, BLOCK)], accept);
            }
        }
    }

    /**
     * Transposes a piece of eight codes, as a matrix of 8 × 8 bytes, into eight rows: by swapping bytes, pairs and
     * halves.
     */
    private void transpose(int from, int to) {
        long a = (long) LONG.get(codes, from);
        long b = (long) LONG.get(codes, from + codeLength);
        long c = (long) LONG.get(codes, from + 2 * codeLength);
        long d = (long) LONG.get(codes, from + 3 * codeLength);
        long e = (long) LONG.get(codes, from + 4 * codeLength);
        long f = (long) LONG.get(codes, from + 5 * codeLength);
        long g = (long) LONG.get(codes, from + 6 * codeLength);
        long h = (long) LONG.get(codes, from + 7 * codeLength);
        long bytes = 0x00FF00FF00FF00FFL;
        long ab = (a >>> 8 ^ b) & bytes;
        long cd = (c >>> 8 ^ d) & bytes;
        long ef = (e >>> 8 ^ f) & bytes;
        long gh = (g >>> 8 ^ h) & bytes;
        writeEverySecondRow(a ^ ab << 8, c ^ cd << 8, e ^ ef << 8, g ^ gh << 8, to);
        writeEverySecondRow(b ^ ab, d ^ cd, f ^ ef, h ^ gh, to + BLOCK);
    }

    /** Transposes a matrix of 4 × 4 pairs of bytes. */
    private void writeEverySecondRow(long a, long b, long c, long d, int to) {
        long pairs = 0x0000FFFF0000FFFFL;
        long ab = (a >>> 16 ^ b) & pairs;
        long cd = (c >>> 16 ^ d) & pairs;
        writeEveryFourthRow(a ^ ab << 16, c ^ cd << 16, to);
        writeEveryFourthRow(b ^ ab, d ^ cd, to + 2 * BLOCK);
    }

    private void writeEveryFourthRow(long a, long b, int to) {
        long ab = (a >>> 32 ^ b) & 0xFFFFFFFFL;
        LONG.set(block, to, a ^ ab << 32);
        LONG.set(block, to + 4 * BLOCK, b ^ ab);
    }
}
