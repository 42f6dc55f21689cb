package io.hakes.index.params;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The layout of one encoded vector, as it is logged and stored. Little-endian, and the same on every machine.
 *
 * <pre>
 * int32    its partition
 * int32    its second partition, or -1
 * float32  the bias that is added to its score
 * int32    the upper 16 bits of two floats: its error above, its overlap below
 * bytes    the product codes, two to a byte, the even subspace in the low four bits
 * </pre>
 */
public final class Code {
    /** Stands for the second partition of a vector that has only one. */
    public static final int NO_PARTITION = -1;

    /** Where the product codes start. */
    public static final int HEADER_BYTES = 16;

    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    private Code() {}

    /** Fills in everything but the product codes. */
    public static void setHeader(byte[] code, int partition, int secondPartition, float bias, int terms) {
        INT.set(code, 0, partition);
        INT.set(code, 4, secondPartition);
        INT.set(code, 8, Float.floatToRawIntBits(bias));
        INT.set(code, 12, terms);
    }

    /** The partition whose centroid is nearest to the vector. */
    public static int partition(byte[] code) {
        return (int) INT.get(code, 0);
    }

    public static int secondPartition(byte[] code) {
        return (int) INT.get(code, 4);
    }

    public static float bias(byte[] code) {
        return Float.intBitsToFloat((int) INT.get(code, 8));
    }

    /** {@link #error} and {@link #overlap} together, as the scan reads them. */
    public static int terms(byte[] code) {
        return (int) INT.get(code, 12);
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
