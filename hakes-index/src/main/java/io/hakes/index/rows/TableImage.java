package io.hakes.index.rows;

import static java.util.Objects.requireNonNull;

import io.hakes.index.file.Encoder;
import io.hakes.index.segment.MappedFile;
import io.hakes.index.segment.Page;
import io.hakes.index.segment.Segment;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table's content, fixed for a checkpoint. For one thread, which closes it. A table's part of the manifest is:
 *
 * <pre>
 * long seed of the ids' hash, long sequence, optional backlog,
 * list of page names by number, with an empty one for a number that is not in use,
 * list of (segment name, list of long: a bit for each dead row)
 * </pre>
 */
public final class TableImage implements AutoCloseable {

    private final Table<?> table;
    private final Snapshot<?> snapshot;
    private final @Nullable WritesDuringBackfill backlog;
    private final List<String> pageNames = new ArrayList<>();
    private final List<String> segmentNames = new ArrayList<>();

    TableImage(Table<?> table, Snapshot<?> snapshot, @Nullable WritesDuringBackfill backlog) {
        this.table = table;
        this.snapshot = snapshot;
        this.backlog = backlog;
    }

    /**
     * Gives a file to each page and segment that has none in the directory, and returns the names of all their files.
     * The table reads from each new file at once, so a checkpoint that fails later need not write it again.
     */
    public List<String> store(Path directory) throws IOException {
        for (Page page : snapshot.rows().pagesByNumber()) {
            pageNames.add(page == null ? "" : store(directory, pageNames.size(), page));
        }
        for (Segment segment : snapshot.rows().segments()) {
            segmentNames.add(store(directory, segmentNames.size(), segment));
        }
        return Stream.concat(pageNames.stream().filter(name -> !name.isEmpty()), segmentNames.stream())
                .toList();
    }

    /** Writes the part of the manifest for an image that has been stored. {@link Table#restore} reads it. */
    public void write(Encoder out) {
        out.writeLong(snapshot.idSeed())
                .writeLong(snapshot.sequence())
                .writeOptional(backlog, WritesDuringBackfill::write);
        out.writeList(pageNames, (name, to) -> to.writeString(name));
        List<Segment> segments = snapshot.rows().segments();
        out.writeInt(segments.size());
        for (int i = 0; i < segments.size(); i++) {
            out.writeString(segmentNames.get(i));
            out.writeLongs(
                    segments.get(i).tombstones().asOf(snapshot.sequence()).toLongArray());
        }
    }

    @Override
    public void close() {
        snapshot.close();
    }

    private String store(Path directory, int number, Page page) throws IOException {
        if (page.file() != null) {
            return present(directory, page.file());
        }
        try (Page stored = page.store(directory)) {
            editUnlessClosed(writer -> writer.replaceWithStored(number, stored));
            return present(directory, stored.file());
        }
    }

    private String store(Path directory, int number, Segment segment) throws IOException {
        if (segment.file() != null) {
            return present(directory, segment.file());
        }
        try (Segment stored = segment.store(directory)) {
            editUnlessClosed(writer -> writer.replaceWithStored(number, stored));
            return present(directory, stored.file());
        }
    }

    private void editUnlessClosed(Consumer<RowWriter> change) {
        try {
            table.edit(change);
        } catch (TableClosedException _) {
            // The table has been dropped since the image was taken. This checkpoint still has it, and needs its files.
        }
    }

    private static String present(Path directory, @Nullable MappedFile file) throws IOException {
        requireNonNull(file).restoreIfMissing(directory);
        return file.name();
    }
}
