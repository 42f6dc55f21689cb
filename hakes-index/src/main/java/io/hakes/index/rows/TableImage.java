package io.hakes.index.rows;

import static java.util.Objects.requireNonNull;

import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A table's content, fixed for a checkpoint. A checkpoint is a directory of immutable page files and one manifest that
 * names them; replacing the manifest commits it. A table's part of the manifest is:
 *
 * <pre>list of page names, long sequence, long dead rows, optional backlog, list of (key, origin, address)</pre>
 */
public final class TableImage {
    private final Snapshot<?> snapshot;
    private final int pageCount;
    private final long tombstones;
    private final @Nullable Backlog backlog;

    TableImage(Snapshot<?> snapshot, int pageCount, long tombstones, @Nullable Backlog backlog) {
        this.snapshot = snapshot;
        this.pageCount = pageCount;
        this.tombstones = tombstones;
        this.backlog = backlog;
    }

    /**
     * Writes the images' new pages beside the manifest, then the manifest, then deletes every other page there.
     *
     * @param body writes the manifest, calling {@link #write} on each of the images
     */
    public static void checkpoint(
            Path manifest, FileFormat format, Collection<TableImage> images, Consumer<Encoder> body)
            throws IOException {
        Path directory = requireNonNull(manifest.toAbsolutePath().getParent());
        Set<String> kept = new HashSet<>();
        for (TableImage image : images) {
            Pages pages = image.snapshot.rows().pages;
            pages.replaceMissing(directory);
            kept.addAll(pages.persist(directory, image.pageCount));
        }
        format.write(manifest, body);
        for (Path file : DurableFiles.list(directory)) {
            String name = file.getFileName().toString();
            if (name.contains(Pages.SUFFIX) && !kept.contains(name)) {
                Files.delete(file);
            }
        }
    }

    /** Returns the page files in a directory. */
    public static List<Path> pagesIn(Path directory) throws IOException {
        return DurableFiles.list(directory).stream()
                .filter(file -> isPageName(file.getFileName().toString()))
                .toList();
    }

    public static boolean isPageName(String name) {
        return Pages.NAME.matcher(name).matches();
    }

    /** Verifies a page file, and returns the bytes that it holds. */
    public static long verifyPage(Path file) throws IOException {
        return Pages.FORMAT.verify(file);
    }

    /** Writes this table's part of the manifest, for {@link Table#restore} to read. */
    public void write(Encoder out) {
        RowStore rows = snapshot.rows();
        out.writeList(rows.pages.files().subList(0, pageCount), (name, to) -> to.writeString(name));
        out.writeLong(snapshot.sequence()).writeLong(tombstones).writeOptional(backlog, Backlog::write);
        out.writeInt(snapshot.live());
        for (int slot = 0; slot < snapshot.slots(); slot++) {
            if (snapshot.isLive(slot)) {
                out.writeLong(rows.key(slot)).writeLong(rows.origin(slot)).writeLong(rows.address(slot));
            }
        }
    }
}
