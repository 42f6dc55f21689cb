package io.hakes.index.log;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.hakes.index.CorruptFileException;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import io.hakes.index.rows.Change;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The write log of an embedded index: one file, with a {@link Framing record} for each write. The caller serialises all
 * calls. No channel stays open between them, since the interrupt of one writer would close it for all.
 *
 * <pre>
 * header  long the write that the log starts after, long the last write that was acknowledged
 * record  long sequence, list of changes
 * </pre>
 *
 * The header tells a write that a crash tore from one that was acknowledged and damaged later. It is overwritten in
 * place after each write, and synced only with the next, so after a power cut it may claim too little, but never too
 * much.
 */
public final class LogFile {
    private static final FileFormat FORMAT = new FileFormat("HAKESWAL", 1, 1);
    private static final int FIRST_RECORD = FileFormat.HEADER_BYTES + 2 * Long.BYTES;
    private static final int BUFFER_BYTES = 256 << 10;

    /** One write, with its changes as the table of full vectors takes them. */
    public record Write(long sequence, List<Change> changes) {}

    /** A place between two records: the write before it, and its offset. It holds until the next {@link #trim}. */
    public record Position(long sequence, long offset) {}

    private record Header(long after, long acknowledged) {
        void write(Encoder out) {
            out.writeLong(after).writeLong(acknowledged);
        }
    }

    private record Stored(Write write, long bytes) {}

    private final Path file;
    private long after;
    private Position end;

    /** Set while the disk may hold something other than what the fields say, after a step that failed. */
    private boolean unsettled;

    private LogFile(Path file, long after, Position end) {
        this.file = file;
        this.after = after;
        this.end = end;
    }

    /** Starts an empty log for the writes that follow {@code after}, in place of any that is there. */
    public static LogFile create(Path file, long after) throws IOException {
        FORMAT.write(file, new Header(after, after)::write);
        return new LogFile(file, after, new Position(after, FIRST_RECORD));
    }

    /**
     * Verifies the log, hands each write that follows {@code saved} to {@code replay}, and cuts off a write that a
     * crash left unfinished. If the log is damaged, the file stays as it is.
     *
     * @param saved the last write that the checkpoint holds
     * @param replay may throw {@link IllegalArgumentException} for a write that makes no sense
     */
    public static LogFile recover(Path file, long saved, Consumer<Write> replay) throws IOException {
        if (!Files.exists(file)) {
            throw new CorruptFileException(file, "it is missing");
        }
        LogFile log;
        try (FileChannel channel = FileChannel.open(file, READ, WRITE)) {
            Header header = readHeader(file, channel);
            if (header.after() > saved) {
                throw new CorruptFileException(
                        file, "it starts after write " + header.after() + ", but the checkpoint ends at " + saved);
            }
            log = new LogFile(file, header.after(), new Position(header.after(), FIRST_RECORD));
            long synced = FIRST_RECORD;
            while (log.replayNext(channel, saved, replay)) {
                synced = log.end.sequence() <= header.acknowledged() ? log.end.offset() : synced;
            }
            long expected = Math.max(saved, header.acknowledged());
            if (log.end.sequence() < expected) {
                throw new CorruptFileException(
                        file,
                        "the record at byte " + log.end.offset() + " is missing, is cut short or fails its checksum,"
                                + " and the writes up to " + expected + " were acknowledged");
            }
            // A failed sync may have left these in the cache and marked as clean. A second sync would skip them.
            copy(channel, synced, log.end.offset(), channel, synced);
            channel.force(false);
        }
        log.settle();
        return log;
    }

    /** Returns the place after the last write. */
    public Position end() {
        return end;
    }

    /**
     * Adds a write, which is on disk when this returns. If it throws, the write is taken out again, now or before the
     * next one.
     *
     * @throws IllegalArgumentException if the write is too large for a record
     */
    public void append(Write write) throws IOException {
        List<byte[]> pieces = encode(write);
        if (unsettled) {
            settle();
        }
        unsettled = true;
        try {
            long offset;
            try (FileChannel channel = FileChannel.open(file, WRITE)) {
                if (channel.size() < end.offset()) {
                    throw new CorruptFileException(file, "it was cut or deleted while in use; a checkpoint mends that");
                }
                writeAll(channel.position(end.offset()), pieces);
                channel.force(false);
                offset = channel.position();
            }
            FORMAT.overwrite(file, new Header(after, write.sequence())::write, false);
            end = new Position(write.sequence(), offset);
            unsettled = false;
        } catch (IOException e) {
            settleAfter(e);
            throw e;
        }
    }

    /** Drops the writes up to a place, once a checkpoint holds them. Those that came later move to a new file. */
    public void trim(Position saved) throws IOException {
        if (saved.offset() == FIRST_RECORD && Files.exists(file)) {
            return;
        }
        Path draft = draft(file);
        try {
            FORMAT.overwrite(draft, new Header(saved.sequence(), end.sequence())::write, false);
            try (FileChannel to = FileChannel.open(draft, WRITE)) {
                to.truncate(FIRST_RECORD);
                // With nothing to move, the old file need not even be there.
                if (saved.offset() < end.offset()) {
                    try (FileChannel from = FileChannel.open(file)) {
                        copy(from, saved.offset(), end.offset(), to, FIRST_RECORD);
                    }
                }
                to.force(true);
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
        after = saved.sequence();
        end = new Position(end.sequence(), FIRST_RECORD + end.offset() - saved.offset());
        // No write may be acknowledged in the new file until its name is durable.
        unsettled = true;
        settle();
    }

    /** Deletes a log that no checkpoint needs. Absence is no error. */
    public static void delete(Path file) throws IOException {
        Files.deleteIfExists(draft(file));
        DurableFiles.delete(file);
    }

    private boolean replayNext(FileChannel channel, long saved, Consumer<Write> replay) throws IOException {
        Stored next = Framing.read(
                channel,
                end.offset(),
                body -> new Stored(
                        FileFormat.parse(file, body, LogFile::decode), Framing.HEADER_BYTES + body.byteSize()));
        if (next == null) {
            return false;
        }
        long sequence = next.write().sequence();
        if (sequence <= end.sequence()) {
            throw new CorruptFileException(file, "the record at byte " + end.offset() + " is out of order");
        }
        try {
            if (sequence > saved) {
                replay.accept(next.write());
            }
        } catch (IllegalArgumentException e) {
            throw new CorruptFileException(file, "write " + sequence + " cannot be applied: " + e.getMessage());
        }
        end = new Position(sequence, end.offset() + next.bytes());
        return true;
    }

    /** Makes the disk agree with the fields. The header goes first, so that it never claims a write that is gone. */
    private void settle() throws IOException {
        FORMAT.overwrite(file, new Header(after, end.sequence())::write, true);
        try (FileChannel channel = FileChannel.open(file, WRITE)) {
            channel.truncate(end.offset()).force(true);
        }
        DurableFiles.syncParent(file);
        unsettled = false;
    }

    /**
     * An interrupt fails every operation on a channel, so it is put aside until the failed write has been taken out.
     */
    private void settleAfter(IOException failure) {
        boolean interrupted = Thread.interrupted();
        try {
            settle();
        } catch (IOException again) {
            failure.addSuppressed(again);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static Header readHeader(Path file, FileChannel channel) throws IOException {
        // Mapped whole, since the header of a later version may be longer.
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment body =
                    FORMAT.body(file, channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena));
            return FileFormat.parse(file, body, in -> new Header(in.readLong(), in.readLong()));
        }
    }

    private static List<byte[]> encode(Write write) {
        List<byte[]> pieces = new ArrayList<>();
        pieces.add(Encoder.encode(
                out -> out.writeLong(write.sequence()).writeInt(write.changes().size())));
        long bytes = pieces.getFirst().length;
        for (Change change : write.changes()) {
            pieces.add(Encoder.encode(out -> ChangeCodec.write(change, out)));
            bytes += pieces.getLast().length;
            if (bytes > Framing.MAX_BODY_BYTES) {
                throw new IllegalArgumentException("with a write log, a batch holds less than 2 GiB; split it");
            }
        }
        pieces.addFirst(Framing.header(pieces));
        return pieces;
    }

    private static Write decode(Decoder in) {
        long sequence = in.readLong();
        return new Write(sequence, in.readList(from -> ChangeCodec.read(from, sequence)));
    }

    private static void writeAll(FileChannel channel, List<byte[]> pieces) throws IOException {
        long bytes = pieces.stream().mapToLong(piece -> piece.length).sum();
        Framing.write(channel, ByteBuffer.allocate((int) Math.min(bytes, BUFFER_BYTES)), pieces);
    }

    private static void copy(FileChannel from, long start, long stop, FileChannel to, long at) throws IOException {
        MemorySegment buffer = MemorySegment.ofArray(new byte[(int) Math.min(stop - start, BUFFER_BYTES)]);
        to.position(at);
        for (long offset = start; offset < stop; offset += BUFFER_BYTES) {
            MemorySegment part = buffer.asSlice(0, Math.min(stop - offset, BUFFER_BYTES));
            DurableFiles.writeFully(to, Framing.readFully(from, offset, part).asByteBuffer());
        }
    }

    private static Path draft(Path file) {
        return file.resolveSibling(file.getFileName() + DurableFiles.DRAFT_SUFFIX);
    }
}
