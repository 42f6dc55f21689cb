package io.hakes.index.file;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads what {@link Encoder} wrote. Every length is checked against the bytes that remain before anything is allocated
 * by it, so damaged input costs an {@link IllegalArgumentException} and no more. For one thread.
 */
public final class Decoder {
    /** A stored unsigned number of 16 bits. */
    public static final ValueLayout.OfChar CHAR = ValueLayout.JAVA_CHAR_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

    /** A stored int. */
    public static final ValueLayout.OfInt INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    /** A stored long. */
    public static final ValueLayout.OfLong LONG = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    /** A stored float. */
    public static final ValueLayout.OfFloat FLOAT = ValueLayout.JAVA_FLOAT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

    private final MemorySegment bytes;
    private long position;

    public Decoder(MemorySegment bytes) {
        this.bytes = bytes;
    }

    /** Reads one value that must take up all of {@code bytes}. */
    public static <T> T decode(byte[] bytes, Function<Decoder, T> body) {
        Decoder in = new Decoder(MemorySegment.ofArray(bytes));
        T value = body.apply(in);
        in.expectEnd();
        return value;
    }

    public int readByte() {
        return Byte.toUnsignedInt(bytes.get(ValueLayout.JAVA_BYTE, take(1)));
    }

    public boolean readBoolean() {
        return readByte() != 0;
    }

    public int readInt() {
        return bytes.get(INT, take(Integer.BYTES));
    }

    public long readLong() {
        return bytes.get(LONG, take(Long.BYTES));
    }

    public float readFloat() {
        return Float.intBitsToFloat(readInt());
    }

    public double readDouble() {
        return Double.longBitsToDouble(readLong());
    }

    public byte[] readBytes() {
        return readArray(1).toArray(ValueLayout.JAVA_BYTE);
    }

    /** Returns what {@link #readBytes} would, as a view of the input. */
    public MemorySegment viewBytes() {
        return readArray(1);
    }

    public String readString() {
        byte[] utf8 = readBytes();
        String text = new String(utf8, StandardCharsets.UTF_8);
        if (text.indexOf(0xFFFD) >= 0 && !Arrays.equals(text.getBytes(StandardCharsets.UTF_8), utf8)) {
            throw new IllegalArgumentException("the text before byte " + position + " is not UTF-8");
        }
        return text;
    }

    public float[] readFloats() {
        return readArray(Float.BYTES).toArray(FLOAT);
    }

    public int[] readInts() {
        return readArray(Integer.BYTES).toArray(INT);
    }

    public long[] readLongs() {
        return readArray(Long.BYTES).toArray(LONG);
    }

    public <T> List<T> readList(Function<Decoder, T> element) {
        int count = readInt();
        require(count);
        List<T> values = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            values.add(element.apply(this));
        }
        return values;
    }

    public <T> @Nullable T readOptional(Function<Decoder, T> element) {
        return readBoolean() ? element.apply(this) : null;
    }

    void expectEnd() {
        if (position != bytes.byteSize()) {
            throw new IllegalArgumentException((bytes.byteSize() - position) + " bytes are left over");
        }
    }

    private MemorySegment readArray(int elementBytes) {
        long length = (long) readInt() * elementBytes;
        return bytes.asSlice(take(length), length);
    }

    private long take(long length) {
        require(length);
        position += length;
        return position - length;
    }

    private void require(long length) {
        if (length < 0 || length > bytes.byteSize() - position) {
            throw new IllegalArgumentException("a length of " + length + " at byte " + position + " runs past the end");
        }
    }
}
