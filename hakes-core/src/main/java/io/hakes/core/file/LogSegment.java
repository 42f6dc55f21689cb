package io.hakes.core.file;

import io.hakes.core.collection.JsonField;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.log.LogHead;
import io.hakes.index.CorruptFileException;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One file of a collection's log. It has a checksummed header, whose body is the {@link LogHead} before its first frame
 * as optional JSON, and then {@link LogFrame}s. So the collection's state can be recovered from the last segment alone.
 *
 * @param file named for {@code first}
 * @param first the sequence number of its first frame
 * @param start the offset of its first frame
 * @param end the offset up to which it is durable
 */
record LogSegment(Path file, long first, long start, long end) {
    static final String SUFFIX = ".log";

    private static final FileFormat FORMAT = new FileFormat("HAKESLOG", 1, 1);

    /** A segment with the head that it starts from. */
    record Opened(LogSegment segment, @Nullable LogHead head) {}

    static LogSegment create(Path directory, @Nullable LogHead head) throws IOException {
        long first = head == null ? 1 : head.sequence() + 1;
        Path file = path(directory, first);
        FORMAT.write(file, out -> out.writeOptional(head, (value, to) -> to.writeBytes(StoredJson.write(value))));
        long size = Files.size(file);
        return new LogSegment(file, first, size, size);
    }

    static Path path(Path directory, long first) {
        return directory.resolve(name(first));
    }

    static Opened open(Path file) throws IOException {
        try (Arena arena = Arena.ofConfined();
                FileChannel channel = FileChannel.open(file)) {
            MemorySegment body =
                    FORMAT.body(file, channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena));
            LogHead head = FileFormat.parse(file, body, LogSegment::readHead).orElse(null);
            long first = head == null ? 1 : head.sequence() + 1;
            return new Opened(
                    new LogSegment(file, first, FileFormat.HEADER_BYTES + body.byteSize(), channel.size()), head);
        }
    }

    LogSegment endingAt(long offset) {
        return new LogSegment(file, first, start, offset);
    }

    /** Returns the exception for an acknowledged write that should be at {@code offset}, where no intact frame is. */
    CorruptFileException missingWrite(long sequence, long offset) throws IOException {
        String write = "acknowledged write " + sequence;
        if (offset < Files.size(file)) {
            return new CorruptFileException(
                    file, "the record at byte " + offset + " is cut short or fails its checksum, which loses " + write);
        }
        return new CorruptFileException(
                file,
                "it ends before " + write + (sequence == first ? "" : ", or else " + name(sequence) + " is missing"));
    }

    private static String name(long first) {
        return String.format(Locale.ROOT, "%019d%s", first, SUFFIX);
    }

    private static Optional<LogHead> readHead(Decoder in) {
        LogHead head = in.readOptional(from -> JsonField.read(from, LogHead.class));
        if (head != null && (head.position() == null || head.state() == null)) {
            throw new IllegalArgumentException("its header lacks a field");
        }
        return Optional.ofNullable(head);
    }
}
