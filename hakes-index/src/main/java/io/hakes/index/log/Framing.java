package io.hakes.index.log;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.FileFormat;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * How a log file delimits and checks its records. The header has a checksum of its own, so that nothing is allocated
 * for a damaged length.
 *
 * <pre>int length of the body, int CRC-32C of the body, int CRC-32C of those eight bytes, body</pre>
 */
public final class Framing {
    public static final int HEADER_BYTES = 12;

    /** A body is read through one buffer, which cannot be quite as large as an int allows. */
    public static final int MAX_BODY_BYTES = Integer.MAX_VALUE - 64;

    /** Makes a record from a body whose checksum holds. The body is valid only during the call. */
    @FunctionalInterface
    public interface BodyParser<T> {
        T parse(MemorySegment body) throws IOException;
    }

    private Framing() {}

    /** Returns the header for the body that these pieces make together. */
    public static byte[] header(List<byte[]> body) {
        CRC32C checksum = new CRC32C();
        int length = 0;
        for (byte[] piece : body) {
            checksum.update(piece);
            length = Math.addExact(length, piece.length);
        }
        ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        header.putInt(length).putInt((int) checksum.getValue());
        header.putInt(FileFormat.checksum(MemorySegment.ofArray(header.array()).asSlice(0, 8)));
        return header.array();
    }

    /** Writes pieces through a buffer, so that many small ones take one system call. */
    public static void write(FileChannel channel, ByteBuffer buffer, List<byte[]> pieces) throws IOException {
        buffer.clear();
        for (byte[] piece : pieces) {
            for (int at = 0; at < piece.length; ) {
                if (!buffer.hasRemaining()) {
                    DurableFiles.writeFully(channel, buffer.flip());
                    buffer.clear();
                }
                int length = Math.min(buffer.remaining(), piece.length - at);
                buffer.put(piece, at, length);
                at += length;
            }
        }
        DurableFiles.writeFully(channel, buffer.flip());
    }

    /** Reads the record at {@code offset}, or returns null if the file ends within it or it fails a checksum. */
    public static <T> @Nullable T read(FileChannel channel, long offset, BodyParser<T> parser) throws IOException {
        long left = channel.size() - offset - HEADER_BYTES;
        if (left < 0) {
            return null;
        }
        MemorySegment header = readFully(channel, offset, MemorySegment.ofArray(new byte[HEADER_BYTES]));
        int length = header.get(Decoder.INT, 0);
        if (FileFormat.checksum(header.asSlice(0, 8)) != header.get(Decoder.INT, 8) || length < 0 || length > left) {
            return null;
        }
        // Off the heap, since a reader may keep only a small part of the body.
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment body = readFully(channel, offset + HEADER_BYTES, arena.allocate(length));
            return FileFormat.checksum(body) == header.get(Decoder.INT, 4) ? parser.parse(body) : null;
        }
    }

    /** Fills {@code target} with the bytes at {@code offset}, and returns it. */
    public static MemorySegment readFully(FileChannel channel, long offset, MemorySegment target) throws IOException {
        ByteBuffer bytes = target.asByteBuffer();
        while (bytes.hasRemaining()) {
            if (channel.read(bytes, offset + bytes.position()) < 0) {
                throw new EOFException("a log file shrank while it was read");
            }
        }
        return target;
    }
}
