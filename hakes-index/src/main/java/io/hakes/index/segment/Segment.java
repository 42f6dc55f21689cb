package io.hakes.index.segment;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.Ints;
import io.hakes.index.metadata.MetadataIndex;
import io.hakes.index.text.TextIndex;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive rows of a table, with their indexes. Their payloads are in {@link Page}s, which segments may share.
 *
 * <p>A segment is <em>open</em> while a {@link SegmentBuilder} appends to it, then <em>sealed</em>, and at last
 * <em>stored</em>, when it has moved from the heap to a mapped file. Each stage is another object with the same
 * tombstones. Whoever stores or opens a segment holds one reference to it, and closes it to give that up.
 *
 * @param size the number of rows; 0 while the segment is open, when only a snapshot knows how many it may read
 * @param rows the rows
 * @param zones the bounds of each zone of rows
 * @param metadata the metadata index, if the table has one
 * @param ids the order of the ids, which is stored only beside a metadata index
 * @param text the text index, if the table has one
 * @param partitions the rows of each partition; empty while the segment is open
 * @param pages the numbers of the pages that its rows refer to, dead rows included; empty while it is open
 * @param payloadBytes the room that the payloads of its rows take there
 * @param tombstones which rows are dead
 * @param file where it is mapped from, once it is stored
 */
public record Segment(
        int size,
        Rows rows,
        ZoneMap zones,
        @Nullable MetadataIndex metadata,
        IdOrder ids,
        @Nullable TextIndex text,
        PartitionLists partitions,
        int[] pages,
        long payloadBytes,
        Tombstones tombstones,
        @Nullable MappedFile file)
        implements AutoCloseable {

    public static final int MAX_ROWS = MetadataIndex.MAX_ROWS;

    /** This limit and the next keep the heap, the disk and the time that one step of compaction needs small. */
    private static final long MAX_BYTES = 8 << 20;

    private static final long MAX_PAYLOAD_BYTES = 256 << 20;

    /** Maps and verifies a segment's file. */
    public static Segment open(Path path) throws IOException {
        return read(MappedFile.open(path, FileKind.SEGMENT), new Tombstones());
    }

    /** Returns how full a segment of this size is, where 1 is the nearest of its limits. */
    static double fullness(int rows, long bytes, long payloadBytes) {
        return Math.max(
                (double) rows / MAX_ROWS,
                Math.max((double) bytes / MAX_BYTES, (double) payloadBytes / MAX_PAYLOAD_BYTES));
    }

    /** Returns how full a sealed segment is, dead rows included. */
    public double fullness() {
        return fullness(size, bytes(), payloadBytes);
    }

    /** Writes a sealed segment to a new file, and returns the segment that is mapped from it. */
    public Segment store(Path directory) throws IOException {
        return read(MappedFile.create(directory, FileKind.SEGMENT, this::write), tombstones);
    }

    /** Returns the size of the rows and their indexes, on the heap or in the file. */
    public long bytes() {
        return rows.bytes()
                + partitions.entries().bytes().byteSize()
                + (metadata == null ? 0 : metadata.bytes())
                + (text == null ? 0 : text.bytes());
    }

    /**
     * Returns the bounds of the first rows that no write up to {@code lastEnd} has ended. Unlike the zones', they let
     * go of an expired row once it has been deleted. They are worked out again only when the rows have changed.
     */
    public LifetimeBounds unendedLifetimes(int count, long lastEnd) {
        if (tombstones.unended instanceof Tombstones.Unended known
                && known.rows() == count
                && known.lastEnd() == lastEnd) {
            return known.lifetimes();
        }
        LifetimeBounds bounds = LifetimeBounds.NO_ROWS;
        for (int row = 0; row < count; row++) {
            bounds = tombstones.end(row) > lastEnd ? bounds.with(rows.lifetime(row)) : bounds;
        }
        tombstones.unended = new Tombstones.Unended(count, lastEnd, bounds);
        return bounds;
    }

    /** Returns the heap that stays in use once the segment is stored. */
    public long tombstoneBytes() {
        return tombstones.heapBytes();
    }

    public void retain() {
        if (file != null) {
            file.references.retain();
        }
    }

    @Override
    public void close() {
        if (file != null) {
            file.references.release();
        }
    }

    private void write(Encoder out) {
        out.writeBytes(rows.records()).writeBytes(rows.text());
        zones.write(out);
        out.writeOptional(metadata, (index, _) -> {
            index.write(out);
            ids.write(rows, size, out);
        });
        partitions.entries().write(out.writeOptional(text, TextIndex::write));
        out.writeInts(pages).writeLong(payloadBytes);
    }

    private static Segment read(MappedFile file, Tombstones tombstones) throws IOException {
        try {
            return file.parse(in -> parse(in, tombstones, file));
        } catch (IOException | RuntimeException e) {
            file.references.release();
            throw e;
        }
    }

    private static Segment parse(Decoder in, Tombstones tombstones, MappedFile file) {
        Rows rows = new Rows(in.viewBytes(), in.viewBytes());
        long size = rows.records().byteSize() / Rows.RECORD_BYTES;
        ZoneMap zones = ZoneMap.read(in);
        MetadataIndex metadata = in.readOptional(MetadataIndex::view);
        if (size < 1 || size > MAX_ROWS || (metadata != null && metadata.rows() != size)) {
            throw new IllegalArgumentException("it has " + size + " rows, which its index or its format contradicts");
        }
        IdOrder ids = metadata == null ? new IdOrder() : IdOrder.view(rows, in);
        TextIndex text = in.readOptional(TextIndex::view);
        PartitionLists partitions = new PartitionLists(Ints.view(in));
        return new Segment(
                (int) size,
                rows,
                zones,
                metadata,
                ids,
                text,
                partitions,
                in.readInts(),
                in.readLong(),
                tombstones,
                file);
    }
}
