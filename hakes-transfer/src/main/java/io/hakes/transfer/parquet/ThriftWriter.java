package io.hakes.transfer.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;

/** Builds one structure in Thrift's compact protocol. Fields are added by their numbers, rising by at most 15. */
final class ThriftWriter {
    private static final int I32 = 5;
    private static final int I64 = 6;
    private static final int BINARY = 8;
    private static final int LIST = 9;
    private static final int STRUCT = 12;

    /** A list of this many elements or more has its size after its header, not in it. */
    private static final int LONG_LIST = 15;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private int lastField;

    ThriftWriter i32(int field, int value) {
        return header(field, I32).zigzag(value);
    }

    ThriftWriter i64(int field, long value) {
        return header(field, I64).zigzag(value);
    }

    ThriftWriter string(int field, String value) {
        return header(field, BINARY).text(value);
    }

    ThriftWriter struct(int field, ThriftWriter value) {
        header(field, STRUCT).out.writeBytes(value.toBytes());
        return this;
    }

    ThriftWriter i32s(int field, List<Integer> values) {
        values.forEach(list(field, I32, values.size())::zigzag);
        return this;
    }

    ThriftWriter strings(int field, List<String> values) {
        values.forEach(list(field, BINARY, values.size())::text);
        return this;
    }

    ThriftWriter structs(int field, List<ThriftWriter> values) {
        list(field, STRUCT, values.size());
        values.forEach(value -> out.writeBytes(value.toBytes()));
        return this;
    }

    /** Returns the fields and the zero that ends them. */
    byte[] toBytes() {
        return Arrays.copyOf(out.toByteArray(), out.size() + 1);
    }

    /** Seven bits to a byte, lowest first. Parquet's run-length encoding counts in the same way. */
    static void varint(ByteArrayOutputStream out, long value) {
        long rest = value;
        for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
            out.write((int) (rest & 0x7f) | 0x80);
        }
        out.write((int) rest);
    }

    private ThriftWriter header(int field, int type) {
        out.write((field - lastField) << 4 | type);
        lastField = field;
        return this;
    }

    private ThriftWriter list(int field, int type, int size) {
        header(field, LIST).out.write(Math.min(size, LONG_LIST) << 4 | type);
        if (size >= LONG_LIST) {
            varint(out, size);
        }
        return this;
    }

    private ThriftWriter zigzag(long value) {
        varint(out, value << 1 ^ value >> 63);
        return this;
    }

    private ThriftWriter text(String value) {
        byte[] bytes = value.getBytes(UTF_8);
        varint(out, bytes.length);
        out.writeBytes(bytes);
        return this;
    }
}
