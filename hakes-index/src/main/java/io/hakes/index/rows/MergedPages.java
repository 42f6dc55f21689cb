package io.hakes.index.rows;

import static java.util.Objects.requireNonNull;

import io.hakes.index.segment.MappedFile;
import io.hakes.index.segment.Page;
import io.hakes.index.segment.PayloadRef;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The pages that a {@link Merge} fills. Each goes to its file when it is full, so only one is in memory. */
final class MergedPages implements AutoCloseable {

    private static final int NONE = -1;

    private final Table<?> table;
    private final @Nullable Path directory;

    /** By the numbers that the table has promised them. */
    private final Map<Integer, Page> pages = new LinkedHashMap<>();

    private int open = NONE;
    private int used;

    MergedPages(Table<?> table, @Nullable Path directory) {
        this.table = table;
        this.directory = directory;
    }

    /** Copies a payload, and returns its new place. {@code left} is the room that it and all after it need. */
    PayloadRef add(PayloadRef old, MemorySegment payload, long left) throws IOException {
        if (open != NONE && used + old.room() > openPage().bytes()) {
            finishPage();
        }
        if (open == NONE) {
            int number = table.reservePage();
            pages.put(number, Page.allocate((int) Math.max(old.room(), Math.min(Page.MAX_BYTES, left))));
            open = number;
        }
        int offset = openPage().put(used, payload);
        used += old.room();
        return new PayloadRef(open, offset, old.length(), old.checksum());
    }

    void finishPage() throws IOException {
        if (open != NONE) {
            replaceOpenPage(openPage().truncated(used));
            if (directory != null) {
                replaceOpenPage(openPage().store(directory));
            }
            open = NONE;
            used = 0;
        }
    }

    void addTo(PageTable target) {
        pages.forEach((number, page) -> {
            page.retain();
            target.set(number, page);
        });
    }

    /** Gives the numbers back, and deletes the files. */
    void abandon() throws IOException {
        pages.keySet().forEach(table::cancelPage);
        for (Page page : pages.values()) {
            if (directory != null && page.file() instanceof MappedFile file) {
                Files.deleteIfExists(directory.resolve(file.name()));
            }
        }
    }

    @Override
    public void close() {
        pages.values().forEach(Page::close);
    }

    private Page openPage() {
        return requireNonNull(pages.get(open));
    }

    private void replaceOpenPage(Page page) {
        requireNonNull(pages.put(open, page)).close();
    }
}
