package io.hakes.index.segment;

import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Payloads end to end, off the heap: vectors with their documents, or codes. A page is filled in native memory, and
 * then replaced by a mapping of its file, so a table can be larger than RAM. Whoever makes a page holds one reference
 * to it, and closes it to give that up.
 */
public final class Page implements AutoCloseable {

    /** A page is larger only if a single payload is. */
    public static final int MAX_BYTES = 32 << 20;

    /** Payloads of this length and more hold vectors as a rule, after a norm of four bytes. */
    private static final int LONG_PAYLOAD = 512;

    private static final int ALIGNMENT = 16;

    /** The padding before a long payload, which aligns its vector. */
    private static final int LEAD = ALIGNMENT - Float.BYTES;

    private final MemorySegment memory;
    private final ReferenceCount references;
    private final @Nullable MappedFile file;

    private Page(MemorySegment memory, ReferenceCount references, @Nullable MappedFile file) {
        this.memory = memory;
        this.references = references;
        this.file = file;
    }

    /** Returns a page of zeros in native memory. */
    public static Page allocate(int bytes) {
        Arena arena = Arena.ofShared();
        return new Page(arena.allocate(bytes, 64), ReferenceCount.closing(arena), null);
    }

    /** Maps a page's file, without reading it. */
    public static Page open(Path file) throws IOException {
        return of(MappedFile.open(file, FileKind.PAGE));
    }

    /** Returns the bytes that a payload takes, with its padding. */
    public static int roomFor(int length) {
        return length < LONG_PAYLOAD ? (length + 1) & -2 : (LEAD + length + ALIGNMENT - 1) & -ALIGNMENT;
    }

    public MemorySegment memory() {
        return memory;
    }

    public int bytes() {
        return (int) memory.byteSize();
    }

    /** Returns null while the page is only in memory. */
    public @Nullable MappedFile file() {
        return file;
    }

    /** Copies a payload into the room that starts at {@code at}, and returns its offset. */
    public int put(int at, MemorySegment payload) {
        int offset = payload.byteSize() < LONG_PAYLOAD ? at : at + LEAD;
        MemorySegment.copy(payload, 0, memory, offset, payload.byteSize());
        return offset;
    }

    /** Returns the first bytes as a page that shares this one's memory. */
    public Page truncated(int bytes) {
        references.retain();
        return new Page(memory.asSlice(0, bytes), references, null);
    }

    /** Writes the page to a new file, and returns the page that is mapped from it. */
    public Page store(Path directory) throws IOException {
        return of(MappedFile.create(directory, FileKind.PAGE, out -> out.writeRaw(memory)));
    }

    /** Tells whether payloads may be read without {@link #verify}. */
    public boolean isVerified() {
        return file == null || file.isVerified();
    }

    /** Throws an {@link UncheckedIOException} that names the file, if a stored payload fails its own checksum. */
    public void verify(PayloadRef payload) {
        if (file != null && FileFormat.checksum(slice(payload)) != payload.checksum()) {
            throw new UncheckedIOException(
                    file.damaged("the payload at byte " + payload.offset() + " fails its checksum"));
        }
    }

    public MemorySegment slice(PayloadRef payload) {
        return memory.asSlice(payload.offset(), payload.length());
    }

    public void retain() {
        references.retain();
    }

    @Override
    public void close() {
        references.release();
    }

    private static Page of(MappedFile file) {
        return new Page(file.body, file.references, file);
    }
}
