package io.hakes.index.text;

import io.hakes.index.file.Decoder;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The distinct terms of one text, each with how often it occurs. A term is kept as a hash of 64 bits, so that a
 * dictionary is one sorted array. Among a hundred million distinct terms, the chance that any two are taken for the
 * same is one in 3,700. The stored form is nothing for a text without terms, and otherwise:
 *
 * <pre>int length, then for each term in order: long hash, 16 bits of frequency</pre>
 *
 * @param terms sorted
 * @param frequencies for each term, up to 65,535
 * @param length the number of words, which BM25 weighs a document by
 */
public record TermVector(long[] terms, int[] frequencies, int length) {

    public static final TermVector EMPTY = new TermVector(new long[0], new int[0], 0);

    private static final int ENTRY_BYTES = Long.BYTES + Character.BYTES;

    /** Counts hashes, which may repeat. The array is sorted in place. */
    public static TermVector of(long[] hashes, int length) {
        Arrays.sort(hashes);
        int[] frequencies = new int[hashes.length];
        int distinct = 0;
        for (long hash : hashes) {
            if (distinct == 0 || hashes[distinct - 1] != hash) {
                hashes[distinct++] = hash;
            }
            frequencies[distinct - 1] = Math.min(Character.MAX_VALUE, frequencies[distinct - 1] + 1);
        }
        return distinct == 0
                ? EMPTY
                : new TermVector(
                        Arrays.copyOf(hashes, distinct), Arrays.copyOf(frequencies, distinct), Math.max(1, length));
    }

    /** Returns the hash of a term's characters. Hashes are stored, so this function can never change. */
    public static long hash(CharSequence term) {
        long hash = term.length();
        for (int i = 0; i < term.length(); i++) {
            hash = (hash + term.charAt(i)) * 0x9E3779B97F4A7C15L;
            hash ^= hash >>> 29;
        }
        return hash;
    }

    /** The inverse of {@link #toBytes}. */
    public static TermVector read(MemorySegment bytes) {
        if (bytes.byteSize() == 0) {
            return EMPTY;
        }
        if (bytes.byteSize() % ENTRY_BYTES != Integer.BYTES) {
            throw new IllegalArgumentException("a row's terms cannot have " + bytes.byteSize() + " bytes");
        }
        long[] terms = new long[(int) (bytes.byteSize() / ENTRY_BYTES)];
        int[] frequencies = new int[terms.length];
        for (int i = 0; i < terms.length; i++) {
            long at = Integer.BYTES + (long) i * ENTRY_BYTES;
            terms[i] = bytes.get(Decoder.LONG, at);
            frequencies[i] = bytes.get(Decoder.CHAR, at + Long.BYTES);
        }
        return new TermVector(terms, frequencies, bytes.get(Decoder.INT, 0));
    }

    public byte[] toBytes() {
        if (terms.length == 0) {
            return new byte[0];
        }
        ByteBuffer out = ByteBuffer.allocate(Integer.BYTES + terms.length * ENTRY_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(length);
        for (int i = 0; i < terms.length; i++) {
            out.putLong(terms[i]).putChar((char) frequencies[i]);
        }
        return out.array();
    }
}
