package io.hakes.index.rows;

import io.hakes.index.segment.MappedFile;
import io.hakes.index.segment.Page;
import io.hakes.index.segment.PayloadRef;
import io.hakes.index.segment.Rows;
import io.hakes.index.segment.Segment;
import io.hakes.index.segment.SegmentBuilder;
import io.hakes.index.segment.SegmentRow;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One step of a {@link Compaction}: copies the live rows of neighbouring segments into one, and those of their payloads
 * that lie in vacated pages into new pages. It reads a snapshot and takes no lock, until the table installs it. Closing
 * a merge that was not installed deletes its files, since a full disk is the likeliest reason.
 */
final class Merge implements AutoCloseable {

    private final Table<?> table;
    private final Snapshot<?> start;
    private final MergePolicy.Range range;
    private final BitSet vacated;
    private final @Nullable Path directory;
    private final int firstSlot;

    /** For each row of the input, its row in the output, or {@link SlotMap#ABSENT} if it is dead. */
    private final int[] outputRows;

    private final MergedPages pages;
    private @Nullable Segment output;
    private long horizon;
    private boolean installed;

    Merge(Table<?> table, Snapshot<?> start, MergePolicy.Range range, BitSet vacated, @Nullable Path directory) {
        this.table = table;
        this.start = start;
        this.range = range;
        this.vacated = vacated;
        this.directory = directory;
        firstSlot = start.rows().firstSlot(range.from());
        outputRows = new int[input().stream().mapToInt(Segment::size).sum()];
        pages = new MergedPages(table, directory);
    }

    /** Makes the output, and returns its size. */
    long run() throws IOException {
        long payloadBytes = 0;
        long rowBytes = 0;
        int kept = 0;
        for (int i = 0; i < outputRows.length; i++) {
            if (start.isLive(firstSlot + i)) {
                PayloadRef payload = start.rows().payloadRef(firstSlot + i);
                payloadBytes += vacated.get(payload.page()) ? payload.room() : 0;
                outputRows[i] = kept++;
            } else {
                horizon = Math.max(horizon, start.rows().end(firstSlot + i));
                outputRows[i] = SlotMap.ABSENT;
            }
        }
        verifyInput();
        if (kept > 0) {
            rowBytes = input().stream().mapToLong(Segment::bytes).sum() * kept / outputRows.length;
            requireDisk(rowBytes + payloadBytes);
            copy(payloadBytes);
        }
        return rowBytes + payloadBytes;
    }

    /** Swaps the segments and adds the pages, bringing along the deletions since the start. The table calls this. */
    void replaceInput(RowWriter writer) {
        installed = true;
        pages.addTo(writer.pages);
        for (int i = 0; output != null && i < outputRows.length; i++) {
            if (outputRows[i] != SlotMap.ABSENT) {
                long end = start.rows().end(firstSlot + i);
                if (end == Long.MAX_VALUE) {
                    writer.pages.disuse(start.rows().payloadRef(firstSlot + i));
                    writer.pages.use(output.rows().payload(outputRows[i]));
                } else {
                    output.tombstones().add(outputRows[i], end);
                }
            }
        }
        writer.replace(range.from(), range.to(), output == null ? List.of() : List.of(output));
    }

    int outputSegments() {
        return output == null ? 0 : 1;
    }

    /** Returns the slot that a row has after the merge, or {@link SlotMap#ABSENT} if it has been dropped. */
    int newSlot(int slot) {
        int row = slot - firstSlot;
        if (row < 0) {
            return slot;
        }
        if (row >= outputRows.length) {
            return slot - outputRows.length + (output == null ? 0 : output.size());
        }
        return outputRows[row] == SlotMap.ABSENT ? SlotMap.ABSENT : firstSlot + outputRows[row];
    }

    /** Returns the last write that ended a row which is dropped. */
    long horizon() {
        return horizon;
    }

    @Override
    public void close() throws IOException {
        if (output != null) {
            output.close();
        }
        pages.close();
        if (!installed) {
            pages.abandon();
            if (directory != null && output != null && output.file() instanceof MappedFile file) {
                Files.deleteIfExists(directory.resolve(file.name()));
            }
        }
    }

    private List<Segment> input() {
        return start.rows().segments().subList(range.from(), range.to());
    }

    /** Filling the disk in the attempt would fail the log's writes as well. */
    private void requireDisk(long needed) throws IOException {
        if (directory != null && Files.getFileStore(directory).getUsableSpace() < needed) {
            throw new IOException("compacting needs " + needed + " bytes of free disk");
        }
    }

    /**
     * Copies get a checksum of their own, so deleting a damaged original would hide the damage for good. That goes for
     * dead rows too, since a metadata update copies from the row that it ends.
     */
    private void verifyInput() throws IOException {
        for (Segment segment : input()) {
            if (directory != null && segment.file() instanceof MappedFile file) {
                file.restoreIfMissing(directory);
                file.verify(directory);
            }
        }
    }

    private void copy(long payloadBytes) throws IOException {
        SegmentBuilder builder = new SegmentBuilder(table.indexes);
        long left = payloadBytes;
        int i = 0;
        for (Segment segment : input()) {
            Rows rows = segment.rows();
            for (int number = 0; number < segment.size(); number++) {
                if (outputRows[i++] != SlotMap.ABSENT) {
                    SegmentRow row = rows.get(number);
                    Page page = start.rows().page(row.payload().page());
                    boolean moves = vacated.get(row.payload().page());
                    if (moves || !page.isVerified()) {
                        verify(page, row.payload());
                    }
                    MemorySegment payload = page.slice(row.payload());
                    builder.append(moves ? row.withPayload(pages.add(row.payload(), payload, left)) : row, payload);
                    left -= moves ? row.payload().room() : 0;
                }
            }
        }
        pages.finishPage();
        output = directory == null ? builder.seal() : builder.seal().store(directory);
    }

    private static void verify(Page page, PayloadRef payload) throws IOException {
        try {
            page.verify(payload);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }
}
