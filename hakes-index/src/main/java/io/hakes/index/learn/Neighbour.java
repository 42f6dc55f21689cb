package io.hakes.index.learn;

import io.hakes.index.params.Code;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A neighbour of a training query, packed into one array, because the garbage collector's pauses grow with the number
 * of objects that it moves.
 *
 * <pre>
 * bytes    its {@link Code}, which training never changes
 * bytes    the paper's R(v), in multiples of the step
 * float32  the step
 * float32  the part of its unquantised score that does not depend on the query
 * </pre>
 */
final class Neighbour {
    private static final VarHandle FLOAT = MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.nativeOrder());
    private static final int TRAILER_BYTES = 2 * Float.BYTES;

    private Neighbour() {}

    /** Takes a code, and the reduced vector that starts at {@code rows[offset]}. */
    static byte[] pack(byte[] code, float[] rows, int offset, int width) {
        float largest = Float.MIN_NORMAL * Byte.MAX_VALUE;
        float squares = 0;
        for (int i = offset; i < offset + width; i++) {
            largest = Math.max(largest, Math.abs(rows[i]));
            squares += rows[i] * rows[i];
        }
        float step = largest / Byte.MAX_VALUE;
        byte[] packed = Arrays.copyOf(code, code.length + width + TRAILER_BYTES);
        for (int i = 0; i < width; i++) {
            packed[code.length + i] = (byte) Math.round(rows[offset + i] / step);
        }
        FLOAT.set(packed, packed.length - TRAILER_BYTES, step);
        FLOAT.set(packed, packed.length - Float.BYTES, Code.bias(code) - squares / 2);
        return packed;
    }

    /** Scores R(v) in four sums, which do not wait for each other. A reduced vector's length is a multiple of four. */
    static float score(byte[] neighbour, float[] query) {
        int at = neighbour.length - TRAILER_BYTES - query.length;
        float a = 0;
        float b = 0;
        float c = 0;
        float d = 0;
        for (int i = 0; i < query.length; i += 4) {
            a += query[i] * neighbour[at + i];
            b += query[i + 1] * neighbour[at + i + 1];
            c += query[i + 2] * neighbour[at + i + 2];
            d += query[i + 3] * neighbour[at + i + 3];
        }
        return ((a + b) + (c + d)) * step(neighbour) + (float) FLOAT.get(neighbour, neighbour.length - Float.BYTES);
    }

    /** Adds a multiple of R(v) to {@code sum}. */
    static void addTo(float[] sum, byte[] neighbour, float multiple) {
        int at = neighbour.length - TRAILER_BYTES - sum.length;
        float factor = multiple * step(neighbour);
        for (int i = 0; i < sum.length; i++) {
            sum[i] += factor * neighbour[at + i];
        }
    }

    private static float step(byte[] neighbour) {
        return (float) FLOAT.get(neighbour, neighbour.length - TRAILER_BYTES);
    }
}
