package io.hakes.index.file;

import java.lang.foreign.MemorySegment;

/** An array of ints in their stored form, so that the same code reads it on the heap and in a mapped file. */
public record Ints(MemorySegment bytes) {

    public static final Ints EMPTY = allocate(0);

    /** Returns zeros on the heap. */
    public static Ints allocate(int size) {
        return new Ints(MemorySegment.ofArray(new byte[Math.multiplyExact(size, Integer.BYTES)]));
    }

    /** Returns a copy of the values on the heap. */
    public static Ints of(int[] values) {
        Ints copy = allocate(values.length);
        MemorySegment.copy(values, 0, copy.bytes, Decoder.INT, 0, values.length);
        return copy;
    }

    /** Returns a view of what {@link #write} wrote. */
    public static Ints view(Decoder in) {
        return new Ints(in.viewBytes());
    }

    public int size() {
        return (int) (bytes.byteSize() / Integer.BYTES);
    }

    public int get(int index) {
        return bytes.get(Decoder.INT, (long) index * Integer.BYTES);
    }

    public void set(int index, int value) {
        bytes.set(Decoder.INT, (long) index * Integer.BYTES, value);
    }

    /** Returns the first {@code size} ints, without the memory of the rest. */
    public Ints truncated(int size) {
        if (size == size()) {
            return this;
        }
        Ints copy = allocate(size);
        MemorySegment.copy(bytes, 0, copy.bytes, 0, copy.bytes.byteSize());
        return copy;
    }

    public void write(Encoder out) {
        out.writeBytes(bytes);
    }
}
