package io.hakes.index.file;

import io.hakes.index.CorruptFileException;
import io.hakes.index.FileTooNewException;
import io.hakes.index.FileTooOldException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.zip.CRC32C;

/**
 * One kind of stored file. All kinds share a 64-byte header:
 *
 * <pre>
 *  0  magic, 8 ASCII bytes     20  CRC-32C of the body
 *  8  format version           24  zeros
 * 12  length of the body       60  CRC-32C of bytes 0 to 59
 * </pre>
 *
 * The header has a checksum of its own, so that a damaged version number reads as damage and not as another release.
 *
 * @param magic the eight characters that a file of this kind starts with
 * @param oldest the oldest version that can be read
 * @param current the version that is written
 */
public record FileFormat(String magic, int oldest, int current) {
    public static final int HEADER_BYTES = 64;

    private static final int VERSION_AT = 8;
    private static final int LENGTH_AT = 12;
    private static final int BODY_CRC_AT = 20;
    private static final int HEADER_CRC_AT = 60;

    /** Parses a body whose checksum has been verified. */
    @FunctionalInterface
    public interface Parser<T> {
        T parse(Decoder in) throws IOException;
    }

    public FileFormat {
        if (magic.length() != VERSION_AT) {
            throw new IllegalArgumentException("a magic has eight characters: " + magic);
        }
    }

    /** Creates or replaces the file. After a crash it holds all of the old content or all of the new. */
    public void write(Path file, Consumer<Encoder> body) throws IOException {
        DurableFiles.replace(file, channel -> {
            CRC32C crc = new CRC32C();
            channel.position(HEADER_BYTES);
            Encoder out = new Encoder(bytes -> {
                crc.update(bytes.duplicate());
                try {
                    DurableFiles.writeFully(channel, bytes);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            body.accept(out);
            out.flush();
            ByteBuffer header = header(channel.position() - HEADER_BYTES, (int) crc.getValue());
            DurableFiles.writeFully(channel.position(0), header);
        });
    }

    /** Changes a file that keeps its size and fits in one sector, so that this needs no free disk and cannot tear. */
    public void overwrite(Path file, Consumer<Encoder> body, boolean sync) throws IOException {
        byte[] content = Encoder.encode(body);
        ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + content.length)
                .put(header(content.length, checksum(MemorySegment.ofArray(content))))
                .put(content);
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            DurableFiles.writeFully(channel, bytes.flip());
            if (sync) {
                channel.force(false);
            }
        }
    }

    /** Verifies the file and parses all of it. */
    public <T> T read(Path file, Parser<T> parser) throws IOException {
        return readVersioned(file, _ -> parser);
    }

    /** As {@link #read}, with the parser for the version that the file has. */
    public <T> T readVersioned(Path file, IntFunction<Parser<T>> parsers) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment whole = map(file, arena);
            return parse(file, body(file, whole), parsers.apply(whole.get(Decoder.INT, VERSION_AT)));
        }
    }

    /** Parses all of {@code bytes}, which are part of the file, and names the file if the parser refuses them. */
    public static <T> T parse(Path file, MemorySegment bytes, Parser<T> parser) throws IOException {
        try {
            Decoder in = new Decoder(bytes);
            T value = parser.parse(in);
            in.expectEnd();
            return value;
        } catch (LaterVersionException e) {
            throw new FileTooNewException(file, e.version, e.newest);
        } catch (IllegalArgumentException e) {
            throw new CorruptFileException(file, String.valueOf(e.getMessage()));
        }
    }

    /** Verifies the file, and returns the length of its body. */
    public long verify(Path file) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            return body(file, map(file, arena)).byteSize();
        }
    }

    /**
     * Maps the whole file, read-only, for as long as the arena lives. This checks the header and the length, and reads
     * nothing of the body.
     */
    public MemorySegment map(Path file, Arena arena) throws IOException {
        MemorySegment whole;
        try (FileChannel channel = FileChannel.open(file)) {
            whole = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
        } catch (NoSuchFileException _) {
            throw new CorruptFileException(file, "it is missing");
        }
        long extra = whole.byteSize() - HEADER_BYTES - bodyLength(file, whole);
        if (extra != 0) {
            throw new CorruptFileException(file, extra + " bytes follow its end");
        }
        return whole;
    }

    /** Verifies the header and the body at the start of {@code bytes}, and returns the body. More may follow it. */
    public MemorySegment body(Path file, MemorySegment bytes) throws IOException {
        MemorySegment body = bytes.asSlice(HEADER_BYTES, bodyLength(file, bytes));
        if (checksum(body) != bytes.get(Decoder.INT, BODY_CRC_AT)) {
            throw new CorruptFileException(file, "its content fails its checksum");
        }
        return body;
    }

    /** Returns the CRC-32C of any number of bytes. */
    public static int checksum(MemorySegment bytes) {
        int step = 1 << 30;
        CRC32C crc = new CRC32C();
        for (long at = 0; at < bytes.byteSize(); at += step) {
            crc.update(bytes.asSlice(at, Math.min(step, bytes.byteSize() - at)).asByteBuffer());
        }
        return (int) crc.getValue();
    }

    /** Verifies the header, and that as many bytes follow it as it says. */
    private long bodyLength(Path file, MemorySegment bytes) throws IOException {
        if (bytes.byteSize() < HEADER_BYTES) {
            throw new CorruptFileException(file, "it is shorter than a header");
        }
        if (bytes.asSlice(0, VERSION_AT).mismatch(MemorySegment.ofArray(magicBytes())) >= 0) {
            throw new CorruptFileException(file, "it does not start with " + magic);
        }
        if (checksum(bytes.asSlice(0, HEADER_CRC_AT)) != bytes.get(Decoder.INT, HEADER_CRC_AT)) {
            throw new CorruptFileException(file, "its header fails its checksum");
        }
        int version = bytes.get(Decoder.INT, VERSION_AT);
        if (version < oldest) {
            throw new FileTooOldException(file, version, oldest);
        }
        if (version > current) {
            throw new FileTooNewException(file, version, current);
        }
        long length = bytes.get(Decoder.LONG, LENGTH_AT);
        if (length < 0 || length > bytes.byteSize() - HEADER_BYTES) {
            throw new CorruptFileException(file, "it is cut short of its " + length + " bytes");
        }
        return length;
    }

    private ByteBuffer header(long length, int bodyCrc) {
        ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        header.put(0, magicBytes()).putInt(VERSION_AT, current);
        header.putLong(LENGTH_AT, length).putInt(BODY_CRC_AT, bodyCrc);
        return header.putInt(
                HEADER_CRC_AT, checksum(MemorySegment.ofBuffer(header).asSlice(0, HEADER_CRC_AT)));
    }

    private byte[] magicBytes() {
        return magic.getBytes(StandardCharsets.US_ASCII);
    }
}
