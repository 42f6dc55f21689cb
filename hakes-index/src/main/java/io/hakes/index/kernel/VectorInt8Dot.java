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

    /** All the queries pass over a few rows before the next, so that those are read from memory once. */
    static void of(short[][] queries, Int8Matrix rows, int[] tiles, short[][] out) {
        short[] starts = new short[queries.length];
        short[][] weights = new short[queries.length][rows.columns];
        for (int q = 0; q < queries.length; q++) {
            for (int column = 0; column < rows.columns; column += 2) {
                starts[q] -= (short) (Int8Matrix.BIAS * queries[q][column]);
                weights[q][column] = queries[q][column];
                weights[q][column + 1] = (short) (queries[q][column + 1] - 256 * queries[q][column]);
            }
        }
        for (int place = 0; place < tiles.length * TILE; place += 4 * STEP) {
            for (int q = 0; q < queries.length; q++) {
                fourRegisters(weights[q], starts[q], rows, tiles, out[q], place);
            }
        }
    }

    /** Past the end of the tiles, their last register is repeated. */
    private static void fourRegisters(
            short[] weights, short initial, Int8Matrix rows, int[] tiles, short[] out, int first) {
        int last = tiles.length * TILE - STEP;
        int second = Math.min(first + STEP, last);
        int third = Math.min(first + 2 * STEP, last);
        int fourth = Math.min(first + 3 * STEP, last);
        int at0 = start(rows, tiles, first);
        int at1 = start(rows, tiles, second);
        int at2 = start(rows, tiles, third);
        int at3 = start(rows, tiles, fourth);
        short[] pairs = rows.pairs;
        int count = rows.columns / 2;
        ShortVector sum0 = ShortVector.broadcast(SHORTS, initial);
        ShortVector sum1 = sum0;
        ShortVector sum2 = sum0;
        ShortVector sum3 = sum0;
        for (int pair = 0; pair < count; pair++) {
            ShortVector even = ShortVector.broadcast(SHORTS, weights[2 * pair]);
            ShortVector odd = ShortVector.broadcast(SHORTS, weights[2 * pair + 1]);
            sum0 = sum0.add(products(ShortVector.fromArray(SHORTS, pairs, at0 + pair * TILE), even, odd));
            sum1 = sum1.add(products(ShortVector.fromArray(SHORTS, pairs, at1 + pair * TILE), even, odd));
            sum2 = sum2.add(products(ShortVector.fromArray(SHORTS, pairs, at2 + pair * TILE), even, odd));
            sum3 = sum3.add(products(ShortVector.fromArray(SHORTS, pairs, at3 + pair * TILE), even, odd));
        }
        sum0.intoArray(out, first);
        sum1.intoArray(out, second);
        sum2.intoArray(out, third);
        sum3.intoArray(out, fourth);
    }

    private static int start(Int8Matrix rows, int[] tiles, int place) {
        return rows.start(tiles[place / TILE] * TILE + place % TILE);
    }

    private static ShortVector products(ShortVector pair, ShortVector even, ShortVector odd) {
        return pair.mul(even).add(pair.lanewise(ASHR, 8).mul(odd));
    }
}
