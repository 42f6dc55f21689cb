package io.hakes.index.kernel;

import static io.hakes.index.kernel.Int8Matrix.TILE;
import static io.hakes.index.kernel.Lanes.SHORTS;
import static jdk.incubator.vector.VectorOperators.ASHR;

import jdk.incubator.vector.ShortVector;

/**
 * INT8 dot products. The Vector API has no widening multiply, so two bytes x and y are read as one short, p = 256 y + x
 * + 128, from which one shift gives y. Then x a + y b = p a + y (b - 256 a) - 128 a, which holds in 16 bits too. The
 * last term is the same for every row, and so is where the sums start.
 */
final class VectorInt8Dot {
    private static final int STEP = SHORTS.length();

    private VectorInt8Dot() {}

    /** All the queries pass over one tile before the next, so that it is read from memory once. */
    static void of(short[][] queries, Int8Matrix rows, short[][] out) {
        short[] starts = new short[queries.length];
        for (int q = 0; q < queries.length; q++) {
            for (int column = 0; column < rows.columns; column += 2) {
                starts[q] -= (short) (Int8Matrix.BIAS * queries[q][column]);
            }
        }
        for (int row = 0; row < rows.paddedRows(); row += 4 * STEP) {
            for (int q = 0; q < queries.length; q++) {
                fourRegisters(queries[q], starts[q], rows, out[q], row);
            }
        }
    }

    private static void fourRegisters(short[] query, short initial, Int8Matrix rows, short[] out, int row) {
        short[] pairs = rows.pairs;
        int start = rows.start(row);
        int count = rows.columns / 2;
        ShortVector sum0 = ShortVector.broadcast(SHORTS, initial);
        ShortVector sum1 = sum0;
        ShortVector sum2 = sum0;
        ShortVector sum3 = sum0;
        for (int pair = 0; pair < count; pair++) {
            ShortVector even = ShortVector.broadcast(SHORTS, query[2 * pair]);
            ShortVector odd = ShortVector.broadcast(SHORTS, (short) (query[2 * pair + 1] - 256 * query[2 * pair]));
            int at = start + pair * TILE;
            sum0 = sum0.add(products(ShortVector.fromArray(SHORTS, pairs, at), even, odd));
            sum1 = sum1.add(products(ShortVector.fromArray(SHORTS, pairs, at + STEP), even, odd));
            sum2 = sum2.add(products(ShortVector.fromArray(SHORTS, pairs, at + 2 * STEP), even, odd));
            sum3 = sum3.add(products(ShortVector.fromArray(SHORTS, pairs, at + 3 * STEP), even, odd));
        }
        sum0.intoArray(out, row);
        sum1.intoArray(out, row + STEP);
        sum2.intoArray(out, row + 2 * STEP);
        sum3.intoArray(out, row + 3 * STEP);
    }

    private static ShortVector products(ShortVector pair, ShortVector even, ShortVector odd) {
        return pair.mul(even).add(pair.lanewise(ASHR, 8).mul(odd));
    }
}
