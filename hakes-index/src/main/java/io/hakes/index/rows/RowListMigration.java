package io.hakes.index.rows;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.FileFormat;
import io.hakes.index.segment.Lifetime;
import io.hakes.index.segment.MappedFile;
import io.hakes.index.segment.PayloadRef;
import io.hakes.index.segment.Segment;
import io.hakes.index.segment.SegmentRow;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/**
 * Makes segments for a table of format version 1, whose manifest lists every row and whose pages hold whole records:
 *
 * <pre>
 * row     long key, long origin, long address: the page's number above 32 bits of offset
 * record  int payload length, int id length, int metadata length, payload, id, metadata
 * </pre>
 *
 * The segments refer to the payloads where they are, so no vector is copied and no old file is changed. Until a
 * checkpoint replaces the manifest, a crash leaves the old table as it was, beside files that the next one deletes.
 */
final class RowListMigration {

    private static final int HEADER_BYTES = 3 * Integer.BYTES;

    private RowListMigration() {}

    /** Reads the list of rows into a writer that has the pages. */
    static void run(TableSource source, RowWriter writer, long sequence, Decoder in) throws IOException {
        writer.rearrange();
        // Each payload is about to get a checksum of its own, which would hide any damage for good.
        for (MappedFile page : writer.rows().files()) {
            page.verify(source.directory());
        }
        int stored = 0;
        for (int left = in.readInt(); left > 0; left--) {
            writer.append(readRow(writer, in), sequence);
            if (source.writable() && writer.rows().segments().get(stored).size() > 0) {
                try (Segment segment = writer.rows().segments().get(stored).store(source.directory())) {
                    writer.replaceWithStored(stored++, segment);
                }
            }
        }
        writer.seal();
    }

    private static SegmentRow readRow(RowWriter writer, Decoder in) {
        long key = in.readLong();
        long origin = in.readLong();
        long address = in.readLong();
        int page = (int) (address >>> Integer.SIZE);
        int offset = (int) address;
        MemorySegment record = writer.pages.get(page).memory().asSlice(offset);
        MemorySegment payload = record.asSlice(HEADER_BYTES, record.get(Decoder.INT, 0));
        MemorySegment id = record.asSlice(HEADER_BYTES + payload.byteSize(), record.get(Decoder.INT, 4));
        MemorySegment metadata =
                record.asSlice(HEADER_BYTES + payload.byteSize() + id.byteSize(), record.get(Decoder.INT, 8));
        byte[] utf8 = id.toArray(JAVA_BYTE);
        return new SegmentRow(
                key,
                origin,
                utf8,
                writer.ids().hash(utf8),
                metadata.toArray(JAVA_BYTE),
                new PayloadRef(page, offset + HEADER_BYTES, (int) payload.byteSize(), FileFormat.checksum(payload)),
                Lifetime.UNTIMED);
    }
}
