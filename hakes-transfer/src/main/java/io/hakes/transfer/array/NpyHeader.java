package io.hakes.transfer.array;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hakes.transfer.error.TransferException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Set;

/**
 * The header of a .npy array that holds a vector in each row.
 *
 * @param type numpy's code without its byte order, such as "f4"
 * @param length the bytes before the first element
 */
public record NpyHeader(String type, ByteOrder order, boolean fortran, long rows, int dimension, int length) {
    public static final String MAGIC = (char) 0x93 + "NUMPY";

    private static final Set<String> TYPES = Set.of("f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4");

    private static final int WRITTEN_BYTES = 128;

    static NpyHeader read(InputStream in) throws IOException {
        NpyDescription array = NpyDescription.read(in);
        if (!TYPES.contains(array.type())) {
            throw new TransferException("the array holds " + array.elements()
                    + ", not plain numbers; save numpy.stack(vectors).astype('float32')");
        }
        long[] sizes = array.sizes();
        // Stacking a model's answers for batches of one gives (rows, 1, dimension).
        if (sizes.length != 2 && !(sizes.length == 3 && sizes[1] == 1)) {
            throw new TransferException("the array has the shape " + array.shape() + ", not (rows, dimension)");
        }
        return new NpyHeader(
                array.type(),
                array.order(),
                array.fortran(),
                sizes[0],
                ArraySource.dimension(sizes[sizes.length - 1]),
                array.length());
    }

    /** Returns the header of a float32 array. Its length is fixed, so that it can be written again with the count. */
    public static byte[] ofFloats(long rows, int dimension) {
        int dictBytes = WRITTEN_BYTES - MAGIC.length() - 4;
        String dict = "{'descr': '<f4', 'fortran_order': False, 'shape': (" + rows + ", " + dimension + "), }";
        return ByteBuffer.allocate(WRITTEN_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(MAGIC.getBytes(ISO_8859_1))
                .put(new byte[] {1, 0})
                .putShort((short) dictBytes)
                .put((dict + " ".repeat(dictBytes - dict.length() - 1) + "\n").getBytes(ISO_8859_1))
                .array();
    }

    int elementBytes() {
        return type.charAt(1) - '0';
    }

    /** Decodes all the elements in a buffer. */
    float[] decode(ByteBuffer bytes) {
        float[] values = new float[bytes.order(order).remaining() / elementBytes()];
        if (type.equals("f4")) {
            bytes.asFloatBuffer().get(values);
            return values;
        }
        for (int i = 0; i < values.length; i++) {
            values[i] = switch (type) {
                case "f2" -> Float.float16ToFloat(bytes.getShort());
                case "f8" -> (float) bytes.getDouble();
                case "i1" -> bytes.get();
                case "i2" -> bytes.getShort();
                case "i4" -> (float) bytes.getInt();
                case "i8" -> (float) bytes.getLong();
                case "u1" -> (float) Byte.toUnsignedInt(bytes.get());
                case "u2" -> bytes.getChar();
                default -> (float) Integer.toUnsignedLong(bytes.getInt());
            };
        }
        return values;
    }
}
