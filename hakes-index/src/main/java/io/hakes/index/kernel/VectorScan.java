package io.hakes.index.kernel;

import static io.hakes.index.kernel.Lanes.BYTES;
import static io.hakes.index.kernel.Lanes.FLOATS;
import static io.hakes.index.kernel.Lanes.SHORTS;
import static jdk.incubator.vector.VectorOperators.GT;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;

/** The four-bit scan: one byte shuffle looks up a table entry for every code of a block. */
final class VectorScan {
    static final int BLOCK_SIZE = BYTES.length();
    private static final int QUARTER = FLOATS.length();

    private VectorScan() {}

    static long block(byte[] memory, int offset, int size, ScoreTable table, float threshold, float[] scores) {
        int codeBytes = table.codeBytes();
        byte[] entries = table.entries();
        // Adding byte pairs as shorts gives even + 256 * odd, modulo 2^16. The odd sums are kept apart to undo that.
        ShortVector mixed = ShortVector.zero(SHORTS);
        ShortVector odd = mixed;
        for (int row = 0; row < codeBytes; row++) {
            ByteVector low = ByteVector.fromArray(BYTES, memory, offset + row * size);
            ByteVector high = low.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
            // No mask is needed: selectFrom wraps its indexes, and the table repeats every 16 entries.
            ShortVector found = low.selectFrom(ByteVector.fromArray(BYTES, entries, row * 2 * BLOCK_SIZE))
                    .add(high.selectFrom(ByteVector.fromArray(BYTES, entries, row * 2 * BLOCK_SIZE + BLOCK_SIZE)))
                    .reinterpretAsShorts();
            mixed = mixed.add(found);
            odd = odd.add(found.lanewise(LSHR, 8));
        }
        IntVector evens = mixed.sub(odd.lanewise(LSHL, 8)).reinterpretAsInts();
        IntVector odds = odd.reinterpretAsInts();
        toFloats(evens.and(0xFFFF)).intoArray(scores, 0);
        toFloats(odds.and(0xFFFF)).intoArray(scores, QUARTER);
        toFloats(evens.lanewise(LSHR, 16)).intoArray(scores, 2 * QUARTER);
        toFloats(odds.lanewise(LSHR, 16)).intoArray(scores, 3 * QUARTER);
        return finish(memory, offset + codeBytes * size, size, table, threshold, scores);
    }

    private static FloatVector toFloats(IntVector sums) {
        return (FloatVector) sums.convert(I2F, 0);
    }

    /** Takes the sums through an array, so that nothing is boxed if the compiler does not inline this. */
    private static long finish(byte[] memory, int start, int size, ScoreTable table, float threshold, float[] scores) {
        long above = 0;
        for (int at = 0, from = start; at < BLOCK_SIZE; at += QUARTER, from += size) {
            IntVector terms = ByteVector.fromArray(BYTES, memory, from).reinterpretAsInts();
            FloatVector score = FloatVector.fromArray(FLOATS, scores, at)
                    .mul(table.scale())
                    .add(terms.and(0xFFFF0000).reinterpretAsFloats().mul(table.highWeight()))
                    .add(terms.lanewise(LSHL, 16).reinterpretAsFloats().mul(table.lowWeight()));
            if (table.biased()) {
                score = score.add(
                        ByteVector.fromArray(BYTES, memory, from + 4 * size).reinterpretAsFloats());
            }
            score.intoArray(scores, at);
            above |= score.compare(GT, threshold).toLong() << at;
        }
        return above;
    }
}
