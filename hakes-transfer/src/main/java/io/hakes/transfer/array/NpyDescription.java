package io.hakes.transfer.array;

import static io.hakes.transfer.error.TransferException.quote;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hakes.transfer.error.TransferException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The start of any .npy file: a magic, a version, a length, and a Python dict that describes the array.
 *
 * @param descr numpy's code for the type of an element, with its byte order first, or "[" for records
 * @param shape as Python prints it
 * @param length the bytes before the first element
 */
record NpyDescription(String descr, boolean fortran, String shape, int length) {
    private static final int MAX_DICT_BYTES = 1 << 16;

    static NpyDescription read(InputStream in) throws IOException {
        byte[] start = ArraySource.readFully(in, NpyHeader.MAGIC.length() + 2, ByteOrder.LITTLE_ENDIAN)
                .array();
        int lengthBytes = start[NpyHeader.MAGIC.length()] == 1 ? Short.BYTES : Integer.BYTES;
        ByteBuffer size = ArraySource.readFully(in, lengthBytes, ByteOrder.LITTLE_ENDIAN);
        int dictBytes = lengthBytes == Short.BYTES ? size.getChar() : size.getInt();
        if (!new String(start, ISO_8859_1).startsWith(NpyHeader.MAGIC) || dictBytes < 0 || dictBytes > MAX_DICT_BYTES) {
            throw new TransferException("this is not a .npy file");
        }
        String dict = new String(
                ArraySource.readFully(in, dictBytes, ByteOrder.LITTLE_ENDIAN).array(), ISO_8859_1);
        return new NpyDescription(
                field(dict, "descr", "'[^']+'|\\[").replace("'", ""),
                field(dict, "fortran_order", "True|False").equals("True"),
                field(dict, "shape", "\\([\\d, L]*\\)"),
                start.length + lengthBytes + dictBytes);
    }

    /** Returns numpy's code without its byte order, such as "f4". */
    String type() {
        return descr.substring(1);
    }

    ByteOrder order() {
        return descr.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    }

    long[] sizes() {
        return Pattern.compile("\\d{1,18}")
                .matcher(shape)
                .results()
                .mapToLong(each -> Long.parseLong(each.group()))
                .toArray();
    }

    /** Tells whether each row is one value, as in the shapes (rows,) and (rows, 1). */
    boolean isColumn() {
        long[] sizes = sizes();
        return sizes.length == 1 || (sizes.length == 2 && sizes[1] == 1);
    }

    /** Says what the elements are, for a message that refuses them. */
    String elements() {
        return descr.equals("|O") ? "Python objects" : descr.equals("[") ? "records" : quote(descr);
    }

    private static String field(String dict, String name, String value) {
        Matcher field =
                Pattern.compile("'" + name + "'\\s*:\\s*(" + value + ")").matcher(dict.replace('"', '\''));
        if (!field.find()) {
            throw new TransferException("the .npy header is damaged: it gives no " + name);
        }
        return field.group(1);
    }
}
