package io.hakes.index.segment;

import static java.util.Objects.requireNonNull;

import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataIndex;
import io.hakes.index.text.TextIndex;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Appends rows to a segment on the heap. For one thread; others may read what it has appended, by {@link #view}. */
public final class SegmentBuilder {

    private static final int FIRST_BYTES = 256;

    private final SegmentIndexes indexes;
    private final ZoneMap zones = new ZoneMap();
    private final IdOrder ids = new IdOrder();
    private final @Nullable MetadataIndex metadata;
    private final @Nullable TextIndex text;
    private final IntStream.Builder partitionEntries = IntStream.builder();
    private final BitSet pages = new BitSet();
    private final Tombstones tombstones = new Tombstones();
    private Rows rows = new Rows(MemorySegment.ofArray(new byte[0]), MemorySegment.ofArray(new byte[0]));
    private int size;
    private long payloadBytes;

    public SegmentBuilder(SegmentIndexes indexes) {
        this.indexes = indexes;
        metadata = indexes.metadata() ? new MetadataIndex() : null;
        text = indexes.terms() == null ? null : new TextIndex();
    }

    public int size() {
        return size;
    }

    public boolean isFull() {
        long bytes = (long) size * Rows.RECORD_BYTES + rows.textStart(size) + (metadata == null ? 0 : metadata.bytes());
        return Segment.fullness(size, bytes + (text == null ? 0 : text.bytes()), payloadBytes) >= 1;
    }

    /** Returns the pages that the rows refer to. The caller must not change the set. */
    public BitSet pages() {
        return pages;
    }

    /**
     * Appends a row, whose payload has this content.
     *
     * @return whether the rows have moved to larger arrays, so that an earlier view does not show the new one
     */
    public boolean append(SegmentRow row, MemorySegment payload) {
        long recordsEnd = (size + 1L) * Rows.RECORD_BYTES;
        long textEnd = (long) rows.textStart(size) + Rows.textBytes(row);
        boolean moves =
                recordsEnd > rows.records().byteSize() || textEnd > rows.text().byteSize();
        if (moves) {
            rows = new Rows(withRoom(rows.records(), recordsEnd), withRoom(rows.text(), textEnd));
        }
        rows.set(size, row);
        zones.add(size, row.origin(), row.lifetime());
        for (int partition : indexes.partitions().apply(payload)) {
            partitionEntries.add(PartitionLists.entry(partition, size));
        }
        if (metadata != null) {
            metadata.add(Metadata.wrap(row.metadata()));
        }
        if (text != null) {
            text.add(requireNonNull(indexes.terms()).apply(payload));
        }
        pages.set(row.payload().page());
        payloadBytes += row.payload().room();
        size++;
        return moves;
    }

    /** Returns the open segment. */
    public Segment view() {
        return new Segment(0, rows, zones, metadata, ids, text, PartitionLists.EMPTY, new int[0], 0, tombstones, null);
    }

    /** Returns the sealed segment. Nothing may be appended afterwards. */
    public Segment seal() {
        return new Segment(
                size,
                new Rows(
                        rows.records().asSlice(0, (long) size * Rows.RECORD_BYTES),
                        rows.text().asSlice(0, rows.textStart(size))),
                zones,
                metadata,
                ids,
                text,
                PartitionLists.of(partitionEntries.build().toArray()),
                pages.stream().toArray(),
                payloadBytes,
                tombstones,
                null);
    }

    private static MemorySegment withRoom(MemorySegment bytes, long needed) {
        if (needed <= bytes.byteSize()) {
            return bytes;
        }
        int length = Math.toIntExact(Math.max(FIRST_BYTES, needed + needed / 2));
        return MemorySegment.ofArray(new byte[length]).copyFrom(bytes);
    }
}
