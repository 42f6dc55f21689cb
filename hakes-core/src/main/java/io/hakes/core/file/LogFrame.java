package io.hakes.core.file;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.JsonField;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogPosition;
import io.hakes.core.log.LogRecord;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import io.hakes.index.log.Framing;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One append as it is stored in a log file: the header that {@link Framing} adds, then this body.
 *
 * <pre>
 * body: long sequence, long batch, long previous batch, optional state as JSON,
 *       list of (stream name, whether the stream opens here, entry)
 * </pre>
 */
record LogFrame(
        LogPosition position,
        long previousBatch,
        @Nullable CollectionState state,
        @Nullable Part part,
        int size) {
    /**
     * Each writing thread's direct buffer, which replaces the JDK's own temporary one. A group of small frames takes
     * one system call, and a large entry is copied only once.
     */
    private static final ThreadLocal<ByteBuffer> WRITE_BUFFER =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(256 << 10));

    /** One stream's entry in a frame. Reading a frame keeps only the part of the stream that is being read. */
    record Part(boolean opens, byte[] entry) {}

    /** A frame that is ready to be written, as a list of byte arrays. The append's entries are in it uncopied. */
    record Encoded(LogPosition previous, LogAppend append, List<byte[]> pieces, int size) {
        LogPosition position() {
            return new LogPosition(previous.sequence() + 1, append.batch());
        }

        /** Returns what {@link LogFrame#read} will give for this frame. */
        LogFrame asReadFor(StreamId stream) {
            Part part = append.entries().get(stream) instanceof byte[] entry
                    ? new Part(append.opened().contains(stream), entry)
                    : null;
            return new LogFrame(position(), previous.batch(), append.state(), part, size);
        }
    }

    static Encoded encode(LogPosition previous, LogAppend append) {
        List<byte[]> pieces = new ArrayList<>();
        pieces.add(Encoder.encode(out -> out.writeLong(previous.sequence() + 1)
                .writeLong(append.batch())
                .writeLong(previous.batch())
                .writeOptional(append.state(), (state, to) -> to.writeBytes(StoredJson.write(state)))
                .writeInt(append.entries().size())));
        append.entries().forEach((stream, entry) -> {
            pieces.add(Encoder.encode(out -> out.writeString(stream.name())
                    .writeBoolean(append.opened().contains(stream))
                    .writeInt(entry.length)));
            pieces.add(entry);
        });
        pieces.addFirst(Framing.header(pieces));
        int size = 0;
        for (byte[] piece : pieces) {
            size = Math.addExact(size, piece.length);
        }
        return new Encoded(previous, append, pieces, size);
    }

    /** Writes frames at the channel's position, and does not sync them. */
    static void write(FileChannel channel, List<Encoded> frames) throws IOException {
        List<byte[]> pieces = new ArrayList<>();
        frames.forEach(frame -> pieces.addAll(frame.pieces()));
        Framing.write(channel, WRITE_BUFFER.get(), pieces);
    }

    /** Reads the frame at {@code offset}, or returns null if the file ends within it or it fails a checksum. */
    static @Nullable LogFrame read(Path file, FileChannel channel, long offset, @Nullable StreamId wanted)
            throws IOException {
        return Framing.read(channel, offset, body -> {
            int size = Framing.HEADER_BYTES + (int) body.byteSize();
            return FileFormat.parse(file, body, in -> decode(in, wanted == null ? "" : wanted.name(), size));
        });
    }

    private static LogFrame decode(Decoder in, String wanted, int size) {
        LogPosition position = new LogPosition(in.readLong(), in.readLong());
        long previousBatch = in.readLong();
        CollectionState state = in.readOptional(from -> JsonField.read(from, CollectionState.class));
        Part part = null;
        for (int left = in.readInt(); left > 0; left--) {
            boolean keep = in.readString().equals(wanted);
            boolean opens = in.readBoolean();
            MemorySegment entry = in.viewBytes();
            part = keep ? new Part(opens, entry.toArray(ValueLayout.JAVA_BYTE)) : part;
        }
        return new LogFrame(position, previousBatch, state, part, size);
    }

    /**
     * Returns the record for the stream that this frame was read for, or nothing if it has no entry for that stream.
     */
    Optional<LogRecord> record() {
        return Optional.ofNullable(part)
                .map(own -> new LogRecord(
                        own.opens() ? LogPosition.START : new LogPosition(position.sequence() - 1, previousBatch),
                        position,
                        own.entry(),
                        size));
    }

    /** Tells whether this frame can come next in a log that ends at {@code head}. */
    boolean follows(@Nullable LogHead head) {
        LogPosition previous = new LogPosition(position.sequence() - 1, previousBatch);
        return head == null ? previous.equals(LogPosition.START) && state != null : previous.equals(head.position());
    }

    /**
     * Returns the head after an append. {@code head} is null only for a log's first append, which always has a state.
     */
    static LogHead advance(@Nullable LogHead head, LogPosition position, @Nullable CollectionState state) {
        return state != null
                ? new LogHead(position, position.sequence(), state)
                : new LogHead(position, requireNonNull(head).revision(), head.state());
    }
}
