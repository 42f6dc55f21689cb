package io.hakes.index.metadata;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.Ints;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** An immutable list of byte strings in two arrays: string {@code i} runs from {@code starts[i]} to the next start. */
record ByteStrings(MemorySegment data, Ints starts) {

    static ByteStrings view(Decoder in) {
        return new ByteStrings(in.viewBytes(), Ints.view(in));
    }

    void write(Encoder out) {
        starts.write(out.writeBytes(data));
    }

    int size() {
        return starts.size() - 1;
    }

    byte[] get(int index) {
        int from = starts.get(index);
        return data.asSlice(from, starts.get(index + 1) - from).toArray(JAVA_BYTE);
    }

    /** The first index in a sorted stretch whose string is not below the target, or {@code to} if there is none. */
    int ceiling(byte[] target, int from, int to) {
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (compare(middle, target) < 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /**
     * As {@link #ceiling}, but quicker if the index is near {@code from}: the stretch that is searched keeps doubling.
     */
    int nearbyCeiling(byte[] target, int from, int to) {
        int low = from;
        int probe = from;
        for (int stride = 1; probe < to && compare(probe, target) < 0; stride *= 2) {
            low = probe + 1;
            probe += stride;
        }
        return ceiling(target, low, Math.min(probe, to));
    }

    /** Most terms differ within a few bytes, where a plain loop is quicker than a call to find the mismatch. */
    int compare(int index, byte[] target) {
        int from = starts.get(index);
        int length = starts.get(index + 1) - from;
        for (int i = 0; i < Math.min(length, target.length); i++) {
            int order = Byte.compareUnsigned(data.get(JAVA_BYTE, (long) from + i), target[i]);
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(length, target.length);
    }

    /** Compares unsigned bytes. A string comes before the longer ones that start with it. */
    int compare(int index, ByteStrings other, int otherIndex) {
        int from = starts.get(index);
        int to = starts.get(index + 1);
        int otherFrom = other.starts.get(otherIndex);
        int otherTo = other.starts.get(otherIndex + 1);
        long at = MemorySegment.mismatch(data, from, to, other.data, otherFrom, otherTo);
        if (at < 0 || at == to - from || at == otherTo - otherFrom) {
            return Integer.compare(to - from, otherTo - otherFrom);
        }
        return Byte.compareUnsigned(data.get(JAVA_BYTE, from + at), other.data.get(JAVA_BYTE, otherFrom + at));
    }

    long bytes() {
        return data.byteSize() + starts.bytes().byteSize();
    }

    /** Collects strings, up to limits that are known beforehand. */
    static final class Builder {
        private final byte[] data;
        private final Ints starts;
        private int size;
        private int end;

        Builder(int maxStrings, int maxBytes) {
            data = new byte[maxBytes];
            starts = Ints.allocate(maxStrings + 1);
        }

        /** With room for every string of both lists. */
        Builder(ByteStrings first, ByteStrings second) {
            this(first.size() + second.size(), Math.toIntExact(first.data.byteSize() + second.data.byteSize()));
        }

        int size() {
            return size;
        }

        void add(byte[] string) {
            System.arraycopy(string, 0, data, end, string.length);
            added(string.length);
        }

        void add(ByteStrings source, int index) {
            int from = source.starts.get(index);
            int length = source.starts.get(index + 1) - from;
            MemorySegment.copy(source.data, JAVA_BYTE, from, data, end, length);
            added(length);
        }

        ByteStrings build() {
            byte[] used = end == data.length ? data : Arrays.copyOf(data, end);
            return new ByteStrings(MemorySegment.ofArray(used), starts.truncated(size + 1));
        }

        private void added(int length) {
            end += length;
            starts.set(++size, end);
        }
    }
}
