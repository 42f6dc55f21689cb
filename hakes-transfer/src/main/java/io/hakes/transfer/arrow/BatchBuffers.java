package io.hakes.transfer.arrow;

import com.github.luben.zstd.ZstdInputStream;
import io.hakes.transfer.error.TransferException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.CompressionType;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.RecordBatch;
import org.jspecify.annotations.Nullable;

/**
 * Hands out a record batch's nodes and buffers, which follow the schema's fields depth first. A compressed buffer is
 * unpacked outside the heap when it is first read, so a column that is skipped costs nothing.
 */
final class BatchBuffers {
    private static final ValueLayout.OfLong LENGTH = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    private static final long NOT_COMPRESSED = -1;
    private static final int BLOCK_BYTES = 1 << 16;

    private final RecordBatch batch;
    private final MemorySegment body;
    private final Arena arena;
    private int nodes;
    private int buffers;
    private int views;

    /** Unpacked buffers live as long as the arena. */
    BatchBuffers(RecordBatch batch, MemorySegment body, Arena arena) {
        this.batch = batch;
        this.body = body;
        this.arena = arena;
    }

    FieldNode nextNode() {
        return batch.nodes(Objects.checkIndex(nodes++, batch.nodesLength()));
    }

    /** Returns how many buffers of data the next column of views has. */
    long nextViewBufferCount() {
        return batch.variadicBufferCounts(Objects.checkIndex(views++, batch.variadicBufferCountsLength()));
    }

    Supplier<MemorySegment> next() {
        Buffer buffer = batch.buffers(Objects.checkIndex(buffers++, batch.buffersLength()));
        MemorySegment stored = body.asSlice(buffer.offset(), buffer.length());
        if (batch.compression() == null || stored.byteSize() == 0) {
            return () -> stored;
        }
        return new Supplier<>() {
            private @Nullable MemorySegment unpacked;

            @Override
            public MemorySegment get() {
                if (unpacked == null) {
                    unpacked = unpack(stored);
                }
                return unpacked;
            }
        };
    }

    /** The buffer starts with its unpacked length. */
    private MemorySegment unpack(MemorySegment stored) {
        long length = stored.get(LENGTH, 0);
        MemorySegment packed = stored.asSlice(Long.BYTES);
        if (length == NOT_COMPRESSED) {
            return packed;
        }
        boolean zstd = batch.compression().codec() == CompressionType.ZSTD;
        try {
            // A damaged length must not ask for any amount of memory. Zstandard's ratio has no useful bound.
            if (length <= Lz4Frame.MAX_RATIO * packed.byteSize() || (zstd && length == unpackZstd(packed, null))) {
                MemorySegment unpacked = arena.allocate(length);
                if (length == (zstd ? unpackZstd(packed, unpacked) : Lz4Frame.unpack(packed, unpacked))) {
                    return unpacked;
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        throw new TransferException("the file is damaged: a compressed buffer does not have the length that it states");
    }

    /** Returns the unpacked length. Without a target it only counts. */
    private static long unpackZstd(MemorySegment packed, @Nullable MemorySegment target) throws IOException {
        try (InputStream in = new ZstdInputStream(new SegmentStream(packed))) {
            byte[] block = new byte[BLOCK_BYTES];
            long length = 0;
            for (int count; (count = in.read(block)) >= 0; length += count) {
                if (target != null) {
                    MemorySegment.copy(block, 0, target, ValueLayout.JAVA_BYTE, length, count);
                }
            }
            return length;
        }
    }

    /** Reads mapped bytes without first copying them all to the heap. */
    private static final class SegmentStream extends InputStream {
        private final MemorySegment bytes;
        private long position;

        SegmentStream(MemorySegment bytes) {
            this.bytes = bytes;
        }

        @Override
        public int read() {
            return position < bytes.byteSize() ? Byte.toUnsignedInt(bytes.get(ValueLayout.JAVA_BYTE, position++)) : -1;
        }

        @Override
        public int read(byte[] target, int offset, int length) {
            int count = (int) Math.min(length, bytes.byteSize() - position);
            MemorySegment.copy(bytes, ValueLayout.JAVA_BYTE, position, target, offset, count);
            position += count;
            return count == 0 && length > 0 ? -1 : count;
        }
    }
}
