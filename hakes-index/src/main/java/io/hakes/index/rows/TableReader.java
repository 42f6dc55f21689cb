package io.hakes.index.rows;

import io.hakes.index.CorruptFileException;
import io.hakes.index.file.Decoder;
import io.hakes.index.segment.FileKind;
import io.hakes.index.segment.Page;
import io.hakes.index.segment.Segment;
import io.hakes.index.segment.SegmentIndexes;
import io.hakes.index.segment.Tombstones;
import java.io.IOException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Opens a table from its part of a manifest, which {@link TableImage} describes. */
final class TableReader {

    /** The rows of a table, all in sealed segments. The caller closes the writer. */
    record Restored(
            RowWriter writer, long sequence, @Nullable WritesDuringBackfill backlog) {}

    private record StoredSegment(Path file, BitSet dead) {}

    @FunctionalInterface
    private interface FileAccess {
        void run() throws IOException;
    }

    private final TableSource source;
    private final RowWriter writer;

    /** A file of a later release is reported ahead of one that is damaged, so damage waits for the other files. */
    private @Nullable CorruptFileException damage;

    private TableReader(TableSource source, RowWriter writer) {
        this.source = source;
        this.writer = writer;
    }

    static Restored read(TableSource source, SegmentIndexes indexes, Decoder in) throws IOException {
        RowWriter writer =
                new RowWriter(indexes, source.listsRows() ? new SplittableRandom().nextLong() : in.readLong());
        boolean complete = false;
        try {
            TableReader reader = new TableReader(source, writer);
            Restored restored = source.listsRows() ? reader.migrate(in) : reader.readSegments(in);
            complete = true;
            return restored;
        } catch (IndexOutOfBoundsException e) {
            throw new IllegalArgumentException("a row does not lie within its page", e);
        } finally {
            if (!complete) {
                writer.close();
            }
        }
    }

    private Restored readSegments(Decoder in) throws IOException {
        long sequence = in.readLong();
        WritesDuringBackfill backlog = in.readOptional(WritesDuringBackfill::read);
        List<String> pages = in.readList(Decoder::readString);
        List<StoredSegment> segments = in.readList(from -> new StoredSegment(
                FileKind.SEGMENT.resolve(source.directory(), from.readString()), BitSet.valueOf(from.readLongs())));
        openPages(pages);
        for (StoredSegment segment : segments) {
            notingDamage(() -> adopt(segment));
        }
        throwDamage();
        writer.indexAdopted();
        return new Restored(writer, sequence, backlog);
    }

    private Restored migrate(Decoder in) throws IOException {
        openPages(in.readList(Decoder::readString));
        throwDamage();
        long sequence = in.readLong();
        in.readLong(); // The number of dead rows, which are not listed. Compaction finds their room by itself.
        WritesDuringBackfill backlog = in.readOptional(WritesDuringBackfill::read);
        RowListMigration.run(source, writer, sequence, in);
        return new Restored(writer, sequence, backlog);
    }

    private void openPages(List<String> names) throws IOException {
        for (int i = 0; i < names.size(); i++) {
            int number = i;
            if (!names.get(number).isEmpty()) {
                Path file = FileKind.PAGE.resolve(source.directory(), names.get(number));
                notingDamage(() -> writer.pages.set(number, Page.open(file)));
            }
        }
    }

    private void adopt(StoredSegment stored) throws IOException {
        Segment segment = Segment.open(stored.file());
        writer.adopt(segment);
        if (stored.dead().length() > segment.size()) {
            throw new IllegalArgumentException("a segment's tombstones do not fit it");
        }
        stored.dead().stream().forEach(row -> segment.tombstones().add(row, Tombstones.LONG_AGO));
    }

    private void notingDamage(FileAccess access) throws IOException {
        try {
            access.run();
        } catch (CorruptFileException e) {
            damage = e;
        }
    }

    private void throwDamage() throws CorruptFileException {
        if (damage != null) {
            throw damage;
        }
    }
}
