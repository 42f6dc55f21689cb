package io.hakes.index.fault;

import io.hakes.index.fault.FaultyDisk.Step;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** An open file of a {@link FaultyDisk}. */
final class FaultyChannel extends FileChannel {
    private final FaultyDisk disk;
    private final Path file;
    private final FileChannel real;
    /** The content before the first write since the last sync, or null if there has been none. */
    private byte[] synced;

    FaultyChannel(FaultyDisk disk, Path file, FileChannel real) {
        this.disk = disk;
        this.file = file;
        this.real = real;
    }

    @Override
    public int write(ByteBuffer bytes) throws IOException {
        synced = synced == null ? Files.readAllBytes(file) : synced;
        try {
            disk.take(Step.WRITE, file);
        } catch (IOException e) {
            // A write of less than a sector, over bytes that are there, cannot tear.
            if (real.position() + bytes.remaining() > real.size()) {
                real.write(bytes.slice(bytes.position(), bytes.remaining() / 2));
            }
            throw e;
        }
        return real.write(bytes);
    }

    /** As on Linux, a failure is reported once, and a second sync succeeds without the lost bytes. */
    @Override
    public void force(boolean metadata) throws IOException {
        try {
            disk.take(Step.SYNC, file);
        } catch (IOException e) {
            if (synced != null) {
                real.write(ByteBuffer.wrap(Arrays.copyOf(synced, (int) real.size())), 0);
            }
            throw e;
        } finally {
            synced = null;
        }
    }

    @Override
    public FileChannel truncate(long size) throws IOException {
        disk.take(Step.TRUNCATE, file);
        real.truncate(size);
        return this;
    }

    @Override
    public FileChannel position(long position) throws IOException {
        real.position(position);
        return this;
    }

    @Override
    public long position() throws IOException {
        return real.position();
    }

    @Override
    public long size() throws IOException {
        return real.size();
    }

    @Override
    public int read(ByteBuffer bytes, long position) throws IOException {
        return real.read(bytes, position);
    }

    @Override
    public MemorySegment map(MapMode mode, long offset, long size, Arena arena) throws IOException {
        return real.map(mode, offset, size, arena);
    }

    @Override
    public FileLock tryLock(long position, long size, boolean shared) throws IOException {
        return real.tryLock(position, size, shared);
    }

    @Override
    protected void implCloseChannel() throws IOException {
        real.close();
    }

    @Override
    public int read(ByteBuffer bytes) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long read(ByteBuffer[] bytes, int offset, int length) {
        throw new UnsupportedOperationException();
    }

    @Override
    public int write(ByteBuffer bytes, long position) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long write(ByteBuffer[] bytes, int offset, int length) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long transferTo(long position, long count, WritableByteChannel target) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long transferFrom(ReadableByteChannel source, long position, long count) {
        throw new UnsupportedOperationException();
    }

    @Override
    public MappedByteBuffer map(MapMode mode, long position, long size) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileLock lock(long position, long size, boolean shared) {
        throw new UnsupportedOperationException();
    }
}
