package io.hakes.index.segment;

import io.hakes.index.CorruptFileException;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;

/** The file of a segment or a page, which stays mapped until its last user has released it. Safe on any thread. */
public final class MappedFile {

    final ReferenceCount references;
    final MemorySegment body;
    private final Path path;
    private final FileKind kind;
    private final MemorySegment whole;

    /** Not volatile, since every read of a payload asks. A thread that misses the change only checks a row more. */
    private boolean verified;

    private MappedFile(Path path, FileKind kind, MemorySegment whole, Arena arena) {
        this.path = path;
        this.kind = kind;
        this.whole = whole;
        references = ReferenceCount.closing(arena);
        // A view of shorts drops the class of mapped segments for that of native ones. A vector loop that meets both
        // can send the JIT into minutes of compiling it and throwing it away, while it runs a hundred times slower.
        MemorySegment mapped = whole.asSlice(FileFormat.HEADER_BYTES);
        body = kind == FileKind.PAGE
                ? MemorySegment.ofBuffer(mapped.asByteBuffer().asShortBuffer())
                : mapped;
    }

    /** Maps a file whose header and length are right. Its body is not read. */
    static MappedFile open(Path path, FileKind kind) throws IOException {
        Arena arena = Arena.ofShared();
        try {
            return new MappedFile(path, kind, kind.format().map(path, arena), arena);
        } catch (IOException | RuntimeException e) {
            arena.close();
            throw e;
        }
    }

    /** Writes a new file, and maps it. */
    static MappedFile create(Path directory, FileKind kind, Consumer<Encoder> body) throws IOException {
        MappedFile file = open(kind.create(directory, body), kind);
        file.verified = true;
        return file;
    }

    public String name() {
        return String.valueOf(path.getFileName());
    }

    public long bytes() {
        return body.byteSize();
    }

    /** Tells whether the whole file has passed its checksum since it was opened. */
    public boolean isVerified() {
        return verified;
    }

    /** Reads the file of this name in the directory from end to end, and throws if it is damaged. */
    public void verify(Path directory) throws IOException {
        kind.format().verify(directory.resolve(name()));
        verified = true;
    }

    /** Writes the file again if it is not in the directory. The mapping has kept its bytes, the checksum included. */
    public void restoreIfMissing(Path directory) throws IOException {
        Path file = directory.resolve(name());
        if (!Files.exists(file)) {
            DurableFiles.replace(file, channel -> DurableFiles.writeFully(channel, whole.asByteBuffer()));
        }
    }

    /** Verifies the file, and parses all of it. The result may keep views of the mapping. */
    <T> T parse(FileFormat.Parser<T> parser) throws IOException {
        T value = FileFormat.parse(path, kind.format().body(path, whole), parser);
        verified = true;
        return value;
    }

    CorruptFileException damaged(String reason) {
        return new CorruptFileException(path, reason);
    }
}
