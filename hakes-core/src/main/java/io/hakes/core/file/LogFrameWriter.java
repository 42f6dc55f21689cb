package io.hakes.core.file;

import io.hakes.index.log.Framing;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes log frames to a file through one direct buffer for each thread, which replaces the JDK's own temporary buffer.
 * A group of small frames takes one system call, and a large entry is copied only once.
 */
final class LogFrameWriter {
    private static final ThreadLocal<ByteBuffer> BUFFER =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(256 << 10));

    private LogFrameWriter() {}

    static void write(FileChannel channel, List<LogFrame.Encoded> frames) throws IOException {
        List<byte[]> pieces = new ArrayList<>();
        frames.forEach(frame -> pieces.addAll(frame.pieces()));
        Framing.write(channel, BUFFER.get(), pieces);
    }
}
