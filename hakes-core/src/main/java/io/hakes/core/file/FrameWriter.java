package io.hakes.core.file;

import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.List;

/**
 * Writes the pieces of frames through one native buffer, in place of the one that the JDK would copy them to. So a
 * group of small frames takes one system call, and a large entry is copied once on its way to the kernel.
 */
final class FrameWriter {
    private static final ThreadLocal<ByteBuffer> BUFFER =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(256 << 10));

    private FrameWriter() {}

    static void write(FileChannel channel, List<Frame.Encoded> frames) throws IOException {
        ByteBuffer buffer = BUFFER.get().clear();
        for (Frame.Encoded frame : frames) {
            for (byte[] piece : frame.pieces()) {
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
        }
        DurableFiles.writeFully(channel, buffer.flip());
    }
}
