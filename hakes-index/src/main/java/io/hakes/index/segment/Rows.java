package io.hakes.index.segment;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.hakes.index.file.Decoder;
import java.lang.foreign.MemorySegment;

/**
 * The rows of a segment in their stored form, on the heap or mapped. Each has a record of 48 bytes, so that a search
 * finds its key and its payload with one cache miss, and a text of any length:
 *
 * <pre>
 * record  long key, long origin, int page, int offset, int length, int checksum, int id hash, int end of its text,
 *         long lifetime
 * text    16 bits for the id's length, the id, the metadata
 * </pre>
 */
public record Rows(MemorySegment records, MemorySegment text) {

    static final int RECORD_BYTES = 48;

    private static final int KEY = 0;
    private static final int ORIGIN = 8;
    private static final int PAGE = 16;
    private static final int OFFSET = 20;
    private static final int LENGTH = 24;
    private static final int CHECKSUM = 28;
    private static final int ID_HASH = 32;
    private static final int TEXT_END = 36;
    private static final int LIFETIME = 40;

    /** Returns the bytes that a row takes in a segment, without its share of the indexes. */
    public static int bytesOf(SegmentRow row) {
        return RECORD_BYTES + textBytes(row);
    }

    static int textBytes(SegmentRow row) {
        return Character.BYTES + row.id().length + row.metadata().length;
    }

    public long key(int row) {
        return records.get(Decoder.LONG, (long) row * RECORD_BYTES + KEY);
    }

    public long origin(int row) {
        return records.get(Decoder.LONG, (long) row * RECORD_BYTES + ORIGIN);
    }

    /** Returns {@link Lifetime#encoded}. */
    public long lifetime(int row) {
        return records.get(Decoder.LONG, (long) row * RECORD_BYTES + LIFETIME);
    }

    public int page(int row) {
        return field(row, PAGE);
    }

    public int offset(int row) {
        return field(row, OFFSET);
    }

    public PayloadRef payload(int row) {
        return new PayloadRef(page(row), offset(row), field(row, LENGTH), field(row, CHECKSUM));
    }

    public int idHash(int row) {
        return field(row, ID_HASH);
    }

    public byte[] id(int row) {
        int start = textStart(row);
        return idAt(start, idLengthAt(start));
    }

    /** Returns the length of the id at a {@link #textStart}. */
    public int idLengthAt(int start) {
        return text.get(Decoder.CHAR, start);
    }

    /** Returns the id at a {@link #textStart}. */
    public byte[] idAt(int start, int length) {
        return copyOfText(start + Character.BYTES, length);
    }

    /** Compares a row's id with another, as unsigned bytes, and copies neither. */
    int compareId(int row, byte[] other) {
        int start = textStart(row);
        int length = text.get(Decoder.CHAR, start);
        for (int i = 0; i < Math.min(length, other.length); i++) {
            int order = Byte.compareUnsigned(text.get(JAVA_BYTE, start + Character.BYTES + i), other[i]);
            if (order != 0) {
                return order;
            }
        }
        return length - other.length;
    }

    public byte[] metadata(int row) {
        int start = textStart(row);
        int from = start + Character.BYTES + text.get(Decoder.CHAR, start);
        return copyOfText(from, field(row, TEXT_END) - from);
    }

    public SegmentRow get(int row) {
        return new SegmentRow(
                key(row), origin(row), id(row), idHash(row), metadata(row), payload(row), new Lifetime(lifetime(row)));
    }

    /** Returns where a row's text starts, which is where that of the row before it ends. */
    public int textStart(int row) {
        return row == 0 ? 0 : field(row - 1, TEXT_END);
    }

    /** Writes the row after the last, for which there must be room. */
    void set(int row, SegmentRow value) {
        if (value.id().length > Character.MAX_VALUE) {
            throw new IllegalArgumentException("an id of " + value.id().length + " bytes is too long to be stored");
        }
        int start = textStart(row);
        int idAt = start + Character.BYTES;
        text.set(Decoder.CHAR, start, (char) value.id().length);
        MemorySegment.copy(value.id(), 0, text, JAVA_BYTE, idAt, value.id().length);
        MemorySegment.copy(value.metadata(), 0, text, JAVA_BYTE, idAt + value.id().length, value.metadata().length);
        long at = (long) row * RECORD_BYTES;
        records.set(Decoder.LONG, at + KEY, value.key());
        records.set(Decoder.LONG, at + ORIGIN, value.origin());
        records.set(Decoder.INT, at + PAGE, value.payload().page());
        records.set(Decoder.INT, at + OFFSET, value.payload().offset());
        records.set(Decoder.INT, at + LENGTH, value.payload().length());
        records.set(Decoder.INT, at + CHECKSUM, value.payload().checksum());
        records.set(Decoder.INT, at + ID_HASH, value.idHash());
        records.set(Decoder.INT, at + TEXT_END, start + textBytes(value));
        records.set(Decoder.LONG, at + LIFETIME, value.lifetime().encoded());
    }

    long bytes() {
        return records.byteSize() + text.byteSize();
    }

    private int field(int row, int offset) {
        return records.get(Decoder.INT, (long) row * RECORD_BYTES + offset);
    }

    private byte[] copyOfText(int from, int length) {
        byte[] copy = new byte[length];
        MemorySegment.copy(text, JAVA_BYTE, from, copy, 0, length);
        return copy;
    }
}
