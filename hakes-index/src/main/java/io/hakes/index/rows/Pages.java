package io.hakes.index.rows;

import io.hakes.index.CorruptFileException;
import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * Append-only bytes off the heap. An address is a page number and an offset, 32 bits each. The last page grows in
 * native memory; a sealed page is written to a file once and mapped from then on, so a checkpoint costs what is new and
 * a table can be larger than RAM.
 *
 * <p>One thread allocates, one may persist beside it, and any may read. Memory goes back when the garbage collector
 * finds that no search holds it, which is what lets readers do without locks and reference counts.
 */
final class Pages {
    static final String SUFFIX = ".page";
    static final int PAGE_BYTES = 32 << 20;

    static final FileFormat FORMAT = new FileFormat("HAKESPAG", 1, 1);
    static final Pattern NAME = Pattern.compile("[0-9a-f-]{36}\\.page");

    /** Records of this length and more hold vectors as a rule, and are padded so that the next one is aligned. */
    private static final int LONG_RECORD = 512;

    private static final int ALIGNMENT = 16;
    private static final int FIRST_BYTES = 16 << 10;

    /**
     * A page that has grown this far may be part of a bulk load. If the pages before it grew large, it takes their size
     * at once, which spares the zeroing and copying of the steps between.
     */
    private static final int BULK_BYTES = 2 << 20;

    private volatile MemorySegment[] segments = new MemorySegment[0];
    /** The files of the leading pages that have one. Guarded by this. */
    private final List<String> files = new ArrayList<>();
    /** The bytes used in the last page, or zero if it is sealed. Guarded by this. */
    private int used;
    /** Guarded by this. */
    private long allocated;

    /** Maps and verifies the pages of a checkpoint. One that is too new is reported ahead of any that is damaged. */
    static Pages open(Path directory, List<String> files) throws IOException {
        MemorySegment[] mapped = new MemorySegment[files.size()];
        CorruptFileException damage = null;
        for (int page = 0; page < mapped.length; page++) {
            if (!NAME.matcher(files.get(page)).matches()) {
                throw new IllegalArgumentException("a page has a malformed name");
            }
            try {
                mapped[page] = map(directory.resolve(files.get(page)));
            } catch (CorruptFileException e) {
                damage = e;
            }
        }
        if (damage != null) {
            throw damage;
        }
        Pages pages = new Pages();
        pages.segments = mapped;
        pages.files.addAll(files);
        return pages;
    }

    MemorySegment segment(long address) {
        return segments[(int) (address >>> 32)];
    }

    static long offset(long address) {
        return address & 0xFFFF_FFFFL;
    }

    /** Reserves bytes within one page, and returns their address. */
    synchronized long allocate(int length) {
        int unit = length < LONG_RECORD ? Short.BYTES : ALIGNMENT;
        int padded = (length + unit - 1) & -unit;
        boolean overflowed = used > 0 && used + padded > PAGE_BYTES;
        if (overflowed) {
            seal();
        }
        if (used == 0) {
            set(segments.length, nativeBytes(Math.max(padded, overflowed ? PAGE_BYTES : FIRST_BYTES)));
        }
        int last = segments.length - 1;
        if (used + padded > segments[last].byteSize()) {
            long wanted = Math.max(2L * (used + padded), used < BULK_BYTES ? 0 : recentPageBytes());
            MemorySegment grown = nativeBytes((int) Math.min(PAGE_BYTES, wanted));
            set(last, grown.copyFrom(segments[last]));
        }
        used += padded;
        allocated += padded;
        return ((long) last << 32) | (used - padded);
    }

    /** Returns the bytes that {@link #allocate} has handed out. */
    synchronized long allocated() {
        return allocated;
    }

    /** Closes the last page to further records, and returns the number of pages. */
    synchronized int seal() {
        if (used > 0) {
            set(segments.length - 1, segments[segments.length - 1].asSlice(0, used));
            used = 0;
        }
        return segments.length;
    }

    synchronized int sealedCount() {
        return segments.length - (used > 0 ? 1 : 0);
    }

    /** Gives each of the first {@code count} pages a file, unless it has one, and returns the files' names. */
    List<String> persist(Path directory, int count) throws IOException {
        for (int page = persistedCount(); page < count; page++) {
            Path file = directory.resolve(UUID.randomUUID() + SUFFIX);
            write(page, file);
            synchronized (this) {
                files.add(file.getFileName().toString());
            }
        }
        synchronized (this) {
            return List.copyOf(files.subList(0, count));
        }
    }

    /** Writes again each page whose file has been deleted. Its mapping has kept the content. */
    void replaceMissing(Path directory) throws IOException {
        List<String> names = files();
        for (int page = 0; page < names.size(); page++) {
            Path file = directory.resolve(names.get(page));
            if (!Files.exists(file)) {
                write(page, file);
            }
        }
    }

    /** Returns the names of all the files that these pages have so far. */
    synchronized List<String> files() {
        return List.copyOf(files);
    }

    synchronized long bytes() {
        return used
                + Arrays.stream(segments, 0, sealedCount())
                        .mapToLong(MemorySegment::byteSize)
                        .sum();
    }

    private void write(int page, Path file) throws IOException {
        MemorySegment bytes = segments[page];
        FORMAT.write(file, out -> out.writeRaw(bytes));
        MemorySegment mapped = map(file);
        synchronized (this) {
            set(page, mapped);
        }
    }

    /** The larger of the two pages before the open one, since a checkpoint cuts one of them short. */
    private long recentPageBytes() {
        return Arrays.stream(segments, Math.max(0, segments.length - 3), segments.length - 1)
                .mapToLong(MemorySegment::byteSize)
                .max()
                .orElse(0);
    }

    private synchronized int persistedCount() {
        return files.size();
    }

    private void set(int page, MemorySegment segment) {
        MemorySegment[] next = Arrays.copyOf(segments, Math.max(segments.length, page + 1));
        next[page] = segment;
        segments = next;
    }

    private static MemorySegment nativeBytes(int length) {
        return Arena.ofAuto().allocate(length, 64);
    }

    /**
     * Maps a page, as a segment of the same class as one in native memory; going through a view of shorts is what drops
     * the mapped class. A vector loop that meets both classes can send the JIT into minutes of compiling it and
     * throwing it away, during which it runs a hundred times slower.
     */
    private static MemorySegment map(Path file) throws IOException {
        return MemorySegment.ofBuffer(
                FORMAT.map(file, Arena.ofAuto()).asByteBuffer().asShortBuffer());
    }
}
