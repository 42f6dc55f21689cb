package io.hakes.index.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes the pieces that metadata, patches and filters are made of. The layout is stored, so it may gain tags but never
 * change one.
 *
 * <pre>
 * varint = unsigned, 7 bits a byte, lowest first; the top bit says that more follow
 * string = varint length, UTF-8 bytes
 * value  = 0                           null; under a key of a patch, a removal
 *        | 1 | 2                       false, true
 *        | 3, varint                   integer n, as (n &lt;&lt; 1) ^ (n &gt;&gt; 63)
 *        | 4, 8 bytes                  IEEE 754 double, little-endian
 *        | 5, string
 *        | 6, varint count, value...   list
 *        | 7, varint count, pair...    object, of (string key, value) pairs
 * </pre>
 */
final class ValueWriter {
    static final int NULL = 0;
    static final int FALSE = 1;
    static final int TRUE = 2;
    static final int INTEGER = 3;
    static final int DOUBLE = 4;
    static final int STRING = 5;
    static final int LIST = 6;
    static final int OBJECT = 7;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    /** Packs the (key, value) pairs of metadata or of a patch. */
    static byte[] pack(Map<String, ? extends @Nullable Object> fields) {
        ValueWriter out = new ValueWriter();
        fields.forEach((key, value) -> out.string(key).value(value));
        return out.toBytes();
    }

    ValueWriter tag(int tag) {
        out.write(tag);
        return this;
    }

    ValueWriter varint(long value) {
        long rest = value;
        while ((rest & ~0x7FL) != 0) {
            out.write((int) rest | 0x80);
            rest >>>= 7;
        }
        out.write((int) rest);
        return this;
    }

    ValueWriter string(String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        varint(utf8.length);
        out.writeBytes(utf8);
        return this;
    }

    void value(@Nullable Object value) {
        switch (value) {
            case null -> tag(NULL);
            case Boolean flag -> tag(flag ? TRUE : FALSE);
            case Long integer -> tag(INTEGER).varint((integer << 1) ^ (integer >> 63));
            case Double number -> tag(DOUBLE).littleEndian(Double.doubleToRawLongBits(number));
            case String text -> tag(STRING).string(text);
            case List<?> list -> {
                tag(LIST).varint(list.size());
                list.forEach(this::value);
            }
            case Map<?, ?> object -> {
                tag(OBJECT).varint(object.size());
                object.forEach((key, field) -> string((String) key).value(field));
            }
            default -> throw new IllegalArgumentException("cannot store " + Values.describe(value));
        }
    }

    byte[] toBytes() {
        return out.toByteArray();
    }

    private void littleEndian(long bits) {
        for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
            out.write((int) (bits >>> shift));
        }
    }
}
