package io.hakes.transfer.parquet;

import java.nio.ByteBuffer;

/** Walks a structure in Thrift's compact protocol and keeps nothing, to see that every length in it is true. */
final class Thrift {
    private static final int MAX_DEPTH = 32;
    private static final int FALSE = 2;
    private static final int BYTE = 3;

    private final ByteBuffer in;

    private Thrift(ByteBuffer in) {
        this.in = in;
    }

    /** Returns the structure that {@code bytes} start with, or throws if it does not end within them. */
    static ByteBuffer structAt(ByteBuffer bytes) {
        Thrift thrift = new Thrift(bytes.slice());
        thrift.struct(0);
        return thrift.in.flip();
    }

    private void struct(int depth) {
        for (int field; (field = next()) != 0; ) {
            if (field >> 4 == 0) {
                varint();
            }
            // A boolean field is all in its header.
            if ((field & 15) > FALSE) {
                value(field & 15, depth + 1);
            }
        }
    }

    private void value(int type, int depth) {
        require(depth < MAX_DEPTH);
        switch (type) {
            case 1, FALSE, BYTE -> skip(1);
            case 4, 5, 6 -> varint(); // integers
            case 7 -> skip(Double.BYTES);
            case 8 -> skip(varint()); // binary
            case 9, 10 -> list(depth);
            case 12 -> struct(depth);
            default -> require(false); // Parquet has no maps.
        }
    }

    private void list(int depth) {
        int header = next();
        long size = header >> 4 == 15 ? varint() : header >> 4;
        require(size >= 0);
        for (long i = 0; i < size; i++) {
            value(header & 15, depth + 1);
        }
    }

    private long varint() {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            int next = next();
            value |= (next & 0x7FL) << shift;
            if (next < 0x80) {
                return value;
            }
        }
    }

    private int next() {
        require(in.hasRemaining());
        return Byte.toUnsignedInt(in.get());
    }

    private void skip(long length) {
        require(length >= 0 && length <= in.remaining());
        in.position(in.position() + (int) length);
    }

    private static void require(boolean holds) {
        if (!holds) {
            throw new IllegalArgumentException("a header is malformed");
        }
    }
}
