package io.hakes.index.kernel;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rows of signed bytes, stored so that each lane of a register works on a row of its own and no sum crosses lanes.
 * Laid out as {@code [tile][pair of columns][row in tile]}; a short holds the odd column in its high byte, and the
 * even column plus {@link #BIAS} in its low byte, which is thus never negative. Immutable.
 */
public final class Int8Matrix {
    /** Rows in a tile, the least that can be scored alone: one 512-bit register of shorts. */
    public static final int TILE = 32;

    static final int BIAS = 128;

    final short[] pairs;
    final int columns;
    private final int paddedRows;

    /** Copies a row-major matrix, which must have an even number of columns. */
    public Int8Matrix(byte[] source, int rows, int columns) {
        if (columns % 2 != 0) {
            throw new IllegalArgumentException("columns must be even, but is " + columns);
        }
        this.columns = columns;
        this.paddedRows = Math.ceilDiv(rows, TILE) * TILE;
        this.pairs = new short[paddedRows * (columns / 2)];
        Arrays.fill(pairs, (short) BIAS);
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column += 2) {
                int from = row * columns + column;
                pairs[start(row) + column / 2 * TILE] = (short) (source[from + 1] << 8 | (source[from] + BIAS));
            }
        }
    }

    /** The number of rows, rounded up to whole tiles: how many results the kernel writes. */
    public int paddedRows() {
        return paddedRows;
    }

    /** Returns the numbers of all the tiles, in order. */
    public int[] tiles() {
        return IntStream.range(0, paddedRows / TILE).toArray();
    }

    /** Where a row's first pair is. Each further pair is {@link #TILE} later. */
    int start(int row) {
        return row / TILE * TILE * (columns / 2) + row % TILE;
    }
}
