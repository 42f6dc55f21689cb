package io.hakes.index.metadata;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.Ints;
import java.lang.foreign.MemorySegment;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * The rows of each term of a {@link Run}, end to end in term order, so that any interval of terms is one stretch of one
 * array. Immutable.
 *
 * <p>Setting a bit for each row would make a wide interval slow. So terms are also gathered in <em>blocks</em>, each
 * with its rows as a ready bitset, and only what no whole block covers is set bit by bit. A term in 1/128 of the rows
 * is a block by itself, for {@code $in}, at up to 16 bytes a posting. Rarer terms fill a block until it has 1/32 as
 * many postings as the run has rows, for ranges, at 4 bytes a posting.
 *
 * @param starts term {@code t} has the rows from index {@code starts[t]} to the next start
 * @param rows 16 bits each
 * @param blockTerms for each block, its first term and the one after its last
 * @param blockBits the bitsets of the blocks, which all have the same length
 */
record Postings(Ints starts, MemorySegment rows, Ints blockTerms, MemorySegment blockBits) {

    private static final int SMALLEST_BLOCK_DIVISOR = 128;
    private static final int FULL_BLOCK_DIVISOR = 32;
    private static final int MIN_BLOCK_POSTINGS = 64;

    /** Takes over the arrays, and makes the blocks. */
    static Postings of(Ints starts, MemorySegment rows, int rowCount) {
        Postings plain = new Postings(starts, rows, Ints.EMPTY, Ints.EMPTY.bytes());
        return plain.size() < MIN_BLOCK_POSTINGS ? plain : plain.withBlocks(rowCount);
    }

    /** Returns room for so many rows, each of which is row 0 so far. */
    static MemorySegment newRows(int count) {
        return MemorySegment.ofArray(new byte[count * Character.BYTES]);
    }

    static Postings view(Decoder in) {
        return new Postings(Ints.view(in), in.viewBytes(), Ints.view(in), in.viewBytes());
    }

    void write(Encoder out) {
        starts.write(out);
        blockTerms.write(out.writeBytes(rows));
        out.writeBytes(blockBits);
    }

    int size() {
        return (int) (rows.byteSize() / Character.BYTES);
    }

    /** Sets the bit of every row that has a term from {@code fromTerm} up to, but without, {@code toTerm}. */
    void addTo(long[] bits, int fromTerm, int toTerm) {
        int done = fromTerm;
        for (int block = firstBlockFrom(fromTerm); block < blocks() && endOf(block) <= toTerm; block++) {
            setEach(bits, done, startOf(block));
            long at = (long) block * bits.length * Long.BYTES;
            for (int word = 0; word < bits.length; word++) {
                bits[word] |= blockBits.get(Decoder.LONG, at + (long) word * Long.BYTES);
            }
            done = endOf(block);
        }
        setEach(bits, done, toTerm);
    }

    void forEachRow(int term, IntConsumer action) {
        for (int i = starts.get(term), end = starts.get(term + 1); i < end; i++) {
            action.accept(rows.getAtIndex(Decoder.CHAR, i));
        }
    }

    /** Copies a term's rows, each raised by {@code shift}, and returns the position after them. */
    int copyTo(MemorySegment target, int position, int term, int shift) {
        int next = position;
        for (int i = starts.get(term), end = starts.get(term + 1); i < end; i++) {
            target.setAtIndex(Decoder.CHAR, next++, (char) (rows.getAtIndex(Decoder.CHAR, i) + shift));
        }
        return next;
    }

    long bytes() {
        return starts.bytes().byteSize() + rows.byteSize() + blockTerms.bytes().byteSize() + blockBits.byteSize();
    }

    private Postings withBlocks(int rowCount) {
        int[] terms = gather(
                Math.max(MIN_BLOCK_POSTINGS, rowCount / SMALLEST_BLOCK_DIVISOR),
                Math.max(MIN_BLOCK_POSTINGS, rowCount / FULL_BLOCK_DIVISOR));
        int words = Math.ceilDiv(rowCount, Long.SIZE);
        MemorySegment bitsets = MemorySegment.ofArray(new byte[terms.length / 2 * words * Long.BYTES]);
        for (int block = 0; block < terms.length / 2; block++) {
            long[] bits = new long[words];
            setEach(bits, terms[2 * block], terms[2 * block + 1]);
            MemorySegment.copy(bits, 0, bitsets, Decoder.LONG, (long) block * words * Long.BYTES, words);
        }
        return new Postings(starts, rows, Ints.of(terms), bitsets);
    }

    private int[] gather(int smallest, int full) {
        IntStream.Builder terms = IntStream.builder();
        int from = 0;
        for (int term = 0; term < starts.size() - 1; term++) {
            boolean frequent = starts.get(term + 1) - starts.get(term) >= smallest;
            if (frequent) {
                if (starts.get(term) - starts.get(from) >= smallest) {
                    terms.add(from).add(term);
                }
                from = term;
            }
            if (frequent || starts.get(term + 1) - starts.get(from) >= full) {
                terms.add(from).add(term + 1);
                from = term + 1;
            }
        }
        return terms.build().toArray();
    }

    private int blocks() {
        return blockTerms.size() / 2;
    }

    private int startOf(int block) {
        return blockTerms.get(2 * block);
    }

    private int endOf(int block) {
        return blockTerms.get(2 * block + 1);
    }

    private int firstBlockFrom(int term) {
        int low = 0;
        int high = blocks();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (startOf(middle) < term) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private void setEach(long[] bits, int fromTerm, int toTerm) {
        for (int i = starts.get(fromTerm), end = starts.get(toTerm); i < end; i++) {
            int row = rows.getAtIndex(Decoder.CHAR, i);
            bits[row >>> 6] |= 1L << row;
        }
    }
}
