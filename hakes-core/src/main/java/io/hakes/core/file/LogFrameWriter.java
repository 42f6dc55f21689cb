package io.hakes.core.file;

import io.hakes.index.log.Framing;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes the pieces of frames through one native buffer, in place of the one that the JDK would copy them to. So a
 * group of small frames takes one system call, and a large entry is copied once on its way to the kernel.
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
