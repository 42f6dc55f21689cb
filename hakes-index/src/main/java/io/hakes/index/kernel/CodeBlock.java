package io.hakes.index.kernel;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The layout that {@link Kernels#scan} reads. It depends on the register width, so it is never written to a file.
 *
 * <pre>
 * codeBytes rows of size bytes   row r holds byte r of every code: code 2r in the low four bits, 2r + 1 above
 * size ints                      the two terms of each code, each the upper half of a float
 * size floats                    the bias of each, if there are biases
 * </pre>
 *
 * The kernel widens its sums by taking every fourth byte, so terms and biases are in that order too: positions 0, 4,
 * 8 and so on, then 1, 5, 9. It reads whole registers, so {@link #SLACK} bytes must follow the last block.
 *
 * @param size how many codes the block has room for: a multiple of {@link #GRAIN}, up to {@link Kernels#blockSize()}
 * @param codeBytes the length of one code
 * @param biased whether codes have a bias
 */
public record CodeBlock(int size, int codeBytes, boolean biased) {
    public static final int GRAIN = 16;
    public static final int SLACK = 64;

    static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    /** The position of the code that the kernel scored in a lane, with registers of {@code lanes} bytes. */
    public static int positionOf(int lane, int lanes) {
        return lane % (lanes / 4) * 4 + lane / (lanes / 4);
    }

    /** The inverse of {@link #positionOf}. */
    public static int laneOf(int position, int lanes) {
        return position % 4 * (lanes / 4) + position / 4;
    }

    /** Turns a bit for each lane into a bit for each position. */
    public static long byPosition(long byLane, int lanes) {
        long positions = 0;
        for (long left = byLane; left != 0; left &= left - 1) {
            positions |= 1L << positionOf(Long.numberOfTrailingZeros(left), lanes);
        }
        return positions;
    }

    /** The length of the block. */
    public int bytes() {
        return size * (codeBytes + Integer.BYTES + (biased ? Float.BYTES : 0));
    }

    /** Writes the code that starts at {@code from} in {@code code}, to a position of the block at {@code offset}. */
    public void set(byte[] memory, int offset, int position, byte[] code, int from, int terms, float bias) {
        for (int row = 0; row < codeBytes; row++) {
            memory[offset + row * size + position] = code[from + row];
        }
        setTerms(memory, offset, position, terms, bias);
    }

    /** Writes only the terms and the bias of a position. */
    public void setTerms(byte[] memory, int offset, int position, int terms, float bias) {
        INT.set(memory, offset + termsOffset(position), terms);
        if (biased) {
            INT.set(memory, offset + biasOffset(position), Float.floatToRawIntBits(bias));
        }
    }

    /** Copies a block to the same offset of other memory, where it has room for more codes. */
    public void widen(byte[] memory, int offset, byte[] to, int newSize) {
        // Each quarter of the terms, and of the biases, is as long as a row.
        for (int row = 0; row < bytes() / size; row++) {
            System.arraycopy(memory, offset + row * size, to, offset + row * newSize, size);
        }
    }

    int termsOffset(int position) {
        return (codeBytes + position % 4) * size + position / 4 * Integer.BYTES;
    }

    int biasOffset(int position) {
        return termsOffset(position) + size * Integer.BYTES;
    }
}
