package io.hakes.transfer.arrow;

import io.hakes.index.file.Decoder;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * Unpacks one LZ4 frame. Arrow's C++ writer links its blocks, so that a match may reach into the block before, and
 * lz4-java refuses such frames. With all of the output in one segment, linked blocks need no further care.
 */
final class Lz4Frame {
    private static final int MAGIC = 0x184D2204;
    private static final int HAS_BLOCK_CHECKSUMS = 0x10;
    private static final int HAS_CONTENT_SIZE = 0x08;

    /** A length of this much continues in the bytes that follow. */
    private static final int LONG_LENGTH = 15;

    private static final int MIN_MATCH = 4;

    /** No byte of a frame stands for more output than this. */
    static final int MAX_RATIO = 255;

    private final MemorySegment in;
    private final MemorySegment out;
    private long read;
    private long written;

    private Lz4Frame(MemorySegment in, MemorySegment out) {
        this.in = in;
        this.out = out;
    }

    /** Returns how many bytes it wrote. At a damaged frame it throws what a segment throws for a bad offset. */
    static long unpack(MemorySegment in, MemorySegment out) {
        return new Lz4Frame(in, out).frame();
    }

    private long frame() {
        if (nextInt() != MAGIC) {
            throw new IllegalArgumentException("a buffer is not an LZ4 frame");
        }
        int flags = nextByte();
        // The largest size of a block, the size of the content, and the header's checksum.
        read += 1 + ((flags & HAS_CONTENT_SIZE) != 0 ? Long.BYTES : 0) + 1;
        for (int size; (size = nextInt()) != 0; ) {
            // The highest bit marks a block that is stored as it is.
            if (size < 0) {
                literals(size & Integer.MAX_VALUE);
            } else {
                block(read + size);
            }
            read += (flags & HAS_BLOCK_CHECKSUMS) != 0 ? Integer.BYTES : 0;
        }
        return written;
    }

    /** A block is sequences, each of a token with two lengths, literal bytes, and a match. The last has no match. */
    private void block(long end) {
        while (read < end) {
            int token = nextByte();
            literals(length(token >>> 4));
            if (read < end) {
                match(nextByte() | nextByte() << Byte.SIZE, MIN_MATCH + length(token & LONG_LENGTH));
            }
        }
    }

    private void literals(long length) {
        MemorySegment.copy(in, read, out, written, length);
        read += length;
        written += length;
    }

    /** A match that is longer than its distance repeats itself, so each copy may be twice as long as the last. */
    private void match(int distance, long length) {
        if (distance == 0) {
            throw new IllegalArgumentException("an LZ4 match has no distance");
        }
        long from = written - distance;
        for (long end = written + length; written < end; ) {
            long count = Math.min(end - written, written - from);
            MemorySegment.copy(out, from, out, written, count);
            written += count;
        }
    }

    private long length(int start) {
        long length = start;
        for (boolean more = start == LONG_LENGTH; more; ) {
            int next = nextByte();
            length += next;
            more = next == 0xff;
        }
        return length;
    }

    private int nextByte() {
        return Byte.toUnsignedInt(in.get(ValueLayout.JAVA_BYTE, read++));
    }

    private int nextInt() {
        read += Integer.BYTES;
        return in.get(Decoder.INT, read - Integer.BYTES);
    }
}
