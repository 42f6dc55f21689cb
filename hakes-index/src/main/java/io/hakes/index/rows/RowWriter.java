package io.hakes.index.rows;

import io.hakes.index.segment.Page;
import io.hakes.index.segment.PayloadRef;
import io.hakes.index.segment.Segment;
import io.hakes.index.segment.SegmentBuilder;
import io.hakes.index.segment.SegmentIndexes;
import io.hakes.index.segment.SegmentRow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A table's rows as its writer sees them, which may be ahead of any snapshot. It holds a reference to each segment and
 * page, and to the {@link RowStore} of their present arrangement. Guarded by the table.
 */
final class RowWriter implements AutoCloseable {

    final PageTable pages = new PageTable();

    private final SegmentIndexes indexes;

    /** In the order of their rows. The last is the view of the open segment, if there is one. */
    private final List<Segment> segments = new ArrayList<>();

    private @Nullable SegmentBuilder open;
    private RowStore rows = new RowStore(List.of(), pages.copy());
    private IdIndex ids;
    private int slots;
    private int live;

    RowWriter(SegmentIndexes indexes, long idSeed) {
        this.indexes = indexes;
        ids = IdIndex.of(idSeed, rows, 0, 0);
    }

    RowStore rows() {
        return rows;
    }

    IdIndex ids() {
        return ids;
    }

    int slots() {
        return slots;
    }

    int live() {
        return live;
    }

    /** Returns the segments that take no more rows. */
    List<Segment> sealedSegments() {
        return List.copyOf(segments.subList(0, segments.size() - (open == null ? 0 : 1)));
    }

    boolean hasDeadRowsInOpenSegment() {
        return open != null && segments.getLast().tombstones().count() > 0;
    }

    /** Returns the slot of the id's live version, or {@link SlotMap#ABSENT}. */
    int liveSlot(byte[] id) {
        int slot = ids.find(rows, slots, id);
        return slot != SlotMap.ABSENT && rows.end(slot) == Long.MAX_VALUE ? slot : SlotMap.ABSENT;
    }

    /** Appends a version whose payload is in the pages, ends the one that it replaces, and returns its slot. */
    int append(SegmentRow row, long sequence) {
        if (!ids.hasRoomFor(slots)) {
            ids = IdIndex.of(ids.seed, rows, slots, live);
        }
        int previous = ids.find(rows, slots, row.id());
        if (previous != SlotMap.ABSENT && rows.end(previous) == Long.MAX_VALUE) {
            end(previous, sequence);
        }
        if (open == null) {
            open = new SegmentBuilder(indexes);
            segments.add(open.view());
        }
        PayloadRef payload = row.payload();
        if (open.append(row, pages.get(payload.page()).slice(payload)) || pages.hasChanged()) {
            segments.set(segments.size() - 1, open.view());
            rearrange();
        }
        pages.use(payload);
        ids.put(row.idHash(), slots, previous);
        live++;
        if (open.isFull()) {
            sealSegment();
        }
        return slots++;
    }

    void end(int slot, long sequence) {
        int segment = rows.segmentOf(slot);
        segments.get(segment).tombstones().add(slot - rows.firstSlot(segment), sequence);
        pages.disuse(rows.payloadRef(slot));
        live--;
    }

    void sealSegment() {
        if (open != null) {
            segments.set(segments.size() - 1, open.seal());
            open = null;
            rearrange();
        }
    }

    /** Seals the open segment and the open page, so that all the rows so far can be stored. */
    void seal() {
        pages.seal();
        sealSegment();
        dropUnusedPages();
    }

    /** Adds a stored segment to a table that is being opened, and takes over the caller's reference. */
    void adopt(Segment segment) {
        segments.add(segment);
        slots = Math.addExact(slots, segment.size());
    }

    /** Ends the opening of a table, once every segment has been adopted and has its tombstones. */
    void indexAdopted() {
        rearrange();
        live = slots
                - segments.stream().mapToInt(each -> each.tombstones().count()).sum();
        rows.forEachLive(slots, (segment, row, _) -> pages.use(segment.payload(row)));
        ids = IdIndex.of(ids.seed, rows, slots, live);
    }

    /** Puts segments with the same live rows in place of those from {@code from} up to {@code to}, and retains them. */
    void replace(int from, int to, List<Segment> replacements) {
        List<Segment> range = segments.subList(from, to);
        replacements.forEach(Segment::retain);
        slots += size(replacements) - size(range);
        range.forEach(Segment::close);
        range.clear();
        range.addAll(replacements);
        dropUnusedPages();
    }

    /** Reads a segment from its file from now on, and retains that. */
    void replaceWithStored(int number, Segment stored) {
        stored.retain();
        segments.set(number, stored).close();
        rearrange();
    }

    /** Likewise for a page. */
    void replaceWithStored(int number, Page stored) {
        stored.retain();
        pages.set(number, stored);
        rearrange();
    }

    /** Follows a {@link #replace} that has dropped rows. */
    void renumber(IntUnaryOperator newSlot) {
        ids = ids.renumbered(rows, slots, live, newSlot);
    }

    /** Makes the store for the segments and pages as they are now. */
    void rearrange() {
        RowStore old = rows;
        rows = new RowStore(segments, pages.copy());
        old.references.release();
    }

    @Override
    public void close() {
        segments.forEach(Segment::close);
        segments.clear();
        pages.close();
        rows.references.release();
    }

    private void dropUnusedPages() {
        BitSet unused = pages.sealed();
        segments.forEach(segment -> Arrays.stream(segment.pages()).forEach(unused::clear));
        if (open != null) {
            unused.andNot(open.pages());
        }
        unused.stream().forEach(pages::drop);
        rearrange();
    }

    private static int size(List<Segment> segments) {
        return segments.stream().mapToInt(Segment::size).sum();
    }
}
