package io.hakes.transfer.file;

import io.hakes.index.file.DurableFiles;
import io.hakes.transfer.error.TransferException;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A file that appears whole or not at all: it is written beside its target, and renamed by {@link #commit}. */
public final class Output implements Closeable {
    private final Path target;
    private final Path partial;
    private final FileChannel channel;

    public Output(Path target) throws IOException {
        if (Files.exists(target) && !Files.isRegularFile(target)) {
            throw new TransferException(target + " exists and is not a plain file");
        }
        this.target = target;
        partial = target.resolveSibling(
                target.getFileName() + "." + ProcessHandle.current().pid() + ".partial");
        channel = FileChannel.open(
                partial, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.WRITE);
        partial.toFile().deleteOnExit();
    }

    /** The caller closes the stream before it commits. */
    public OutputStream stream() throws IOException {
        return new BufferedOutputStream(Files.newOutputStream(partial), 1 << 16);
    }

    /** Replaces the first bytes, for a header that says how much follows. */
    public void overwriteStart(byte[] bytes) throws IOException {
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        while (buffer.hasRemaining()) {
            channel.write(buffer, buffer.position());
        }
    }

    public void commit() throws IOException {
        channel.force(true);
        channel.close();
        DurableFiles.rename(partial, target);
    }

    @Override
    public void close() throws IOException {
        channel.close();
        Files.deleteIfExists(partial);
    }
}
