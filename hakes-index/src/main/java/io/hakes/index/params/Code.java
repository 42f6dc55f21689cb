package io.hakes.index.params;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The layout of one encoded vector, as it is logged and stored. Little-endian, and the same on every machine.
 *
 * <pre>
 * uint16   its partition
 * uint16   its third partition plus one, or 0
 * int32    its second partition, or -1
 * float32  the bias that is added to its score
 * int32    the upper 16 bits of two floats: its error above, its overlap below
 * bytes    the product codes, two to a byte, the even subspace in the low four bits
 * </pre>
 */
public final class Code {
    /** Where the product codes start. */
    public static final int HEADER_BYTES = 16;

    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    private Code() {}

    /** Fills in everything but the product codes. There are from one to three partitions. */
    static void setHeader(byte[] code, int[] partitions, float bias, int terms) {
        INT.set(code, 0, partitions[0] | (partitions.length > 2 ? partitions[2] + 1 : 0) << Character.SIZE);
        INT.set(code, 4, partitions.length > 1 ? partitions[1] : -1);
        INT.set(code, 8, Float.floatToRawIntBits(bias));
        INT.set(code, 12, terms);
    }

    /** The partition whose centroid is nearest to the vector. */
    public static int partition(byte[] code) {
        return (int) INT.get(code, 0) & Character.MAX_VALUE;
    }

    /** Returns every partition that holds the vector, the nearest first. */
    public static int[] partitions(byte[] code) {
        int second = (int) INT.get(code, 4);
        int third = ((int) INT.get(code, 0) >>> Character.SIZE) - 1;
        if (second == -1) {
            return new int[] {partition(code)};
        }
        return third == -1 ? new int[] {partition(code), second} : new int[] {partition(code), second, third};
    }

    public static float bias(byte[] code) {
        return bias(code, 0);
    }

    /** The same for a code that starts at an offset. */
    public static float bias(byte[] codes, int offset) {
        return Float.intBitsToFloat((int) INT.get(codes, offset + 8));
    }

    /** {@link #error} and {@link #overlap} together, as the scan reads them. */
    public static int terms(byte[] code) {
        return terms(code, 0);
    }

    /** The same for a code that starts at an offset. */
    public static int terms(byte[] codes, int offset) {
        return (int) INT.get(codes, offset + 12);
    }

    static int terms(float error, float overlap) {
        return ((Float.floatToRawIntBits(error) + 0x8000) & 0xFFFF0000)
                | (Float.floatToRawIntBits(overlap) + 0x8000) >>> 16;
    }

    /** The squared length of all that reduction and quantisation took from the vector. */
    public static float error(byte[] code) {
        return Float.intBitsToFloat(terms(code) & 0xFFFF0000);
    }

    /** The dot product of what they took with what they left. */
    public static float overlap(byte[] code) {
        return Float.intBitsToFloat(terms(code) << 16);
    }

    /** The codebook entry that stands for the vector in one subspace. */
    public static int entry(byte[] code, int subspace) {
        return code[HEADER_BYTES + subspace / 2] >> (subspace % 2 * 4) & 15;
    }

    /** Sets an entry that is still zero. */
    static void setEntry(byte[] code, int subspace, int entry) {
        code[HEADER_BYTES + subspace / 2] |= (byte) (entry << (subspace % 2 * 4));
    }
}
