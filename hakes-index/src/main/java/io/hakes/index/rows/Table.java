package io.hakes.index.rows;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.file.Decoder;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.RowMatcher;
import io.hakes.index.segment.Page;
import io.hakes.index.segment.PayloadRef;
import io.hakes.index.segment.Rows;
import io.hakes.index.segment.SegmentIndexes;
import io.hakes.index.segment.SegmentRow;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The points of one stage. Writes are serialised by this object's monitor and become visible a whole batch at a time,
 * by one volatile write of the {@link Snapshot}. Readers never take the monitor.
 *
 * <p>A {@link Compaction} and the storing of a {@link TableImage} run beside writes, but the caller must keep them from
 * running beside each other. The table's owner closes it.
 *
 * @param <I> the index that the stage derives from the rows
 */
public abstract class Table<I extends RowIndex<I>> implements AutoCloseable {

    /** The heap that any table reserves for a row: its id's entry, and the tombstone that it may get. */
    protected static final int RESERVED_BYTES_PER_SLOT = SlotMap.MOST_BYTES_PER_ENTRY + Long.BYTES;

    final SegmentIndexes indexes;

    private final RowIndex.Factory<I> newIndex;
    private RowWriter writer;
    private I index;
    private long horizon;

    /** The table holds one reference to it until it is closed. */
    private volatile Snapshot<I> snapshot;

    /** Present from {@link #startFilling} to {@link #finishFilling}. */
    private volatile @Nullable WritesDuringBackfill backlog;

    /** Set while the rows are being changed, and so left set by a change that failed half way. */
    private boolean torn;

    private volatile boolean closed;

    protected Table(SegmentIndexes indexes, RowIndex.Factory<I> newIndex) {
        this.indexes = indexes;
        this.newIndex = newIndex;
        writer = new RowWriter(indexes, new SplittableRandom().nextLong());
        index = newIndex.over(writer.rows(), 0);
        snapshot = new Snapshot<>(writer, index, 0, 0, null);
    }

    /**
     * Returns the present snapshot, which the caller closes.
     *
     * @throws TableClosedException if the table has been closed
     */
    public final Snapshot<I> acquire() {
        while (!closed) {
            Snapshot<I> now = snapshot;
            if (now.tryRetain()) {
                return now;
            }
        }
        throw new TableClosedException();
    }

    /** Returns the last write applied. */
    public final long sequence() {
        return snapshot.sequence();
    }

    public final TableSize size() {
        return snapshot.size(backlog instanceof WritesDuringBackfill filling ? filling.heapBytes() : 0);
    }

    /** Applies one write, whose sequence number must be greater than the last. Returns the bytes of its new rows. */
    public final synchronized long apply(long sequence, List<? extends Change> changes) {
        requireIntact();
        if (sequence <= sequence()) {
            throw new IllegalArgumentException("write " + sequence + " does not follow " + sequence());
        }
        long upcoming = changes.stream().mapToLong(Table::payloadRoom).sum();
        long bytes = 0;
        torn = true;
        for (Change change : changes) {
            upcoming -= payloadRoom(change);
            bytes += apply(sequence, change, upcoming);
        }
        publish(sequence);
        torn = false;
        return bytes;
    }

    /** Tells whether a change has failed half way. Such a table refuses further changes, and must be reopened. */
    public final synchronized boolean isTorn() {
        return torn;
    }

    /** Declares that older points are still to come as {@link Change.Backfill}, among new writes. */
    public final synchronized void startFilling() {
        backlog = new WritesDuringBackfill();
    }

    public final synchronized void finishFilling() {
        backlog = null;
    }

    /** Works out what is worth compacting now. Quick: the work is done by the steps of the result. */
    public final synchronized Compaction planCompaction(Compaction.Goal goal) {
        requireIntact();
        if (goal == Compaction.Goal.THOROUGH || goal == Compaction.Goal.ERASE || writer.hasDeadRowsInOpenSegment()) {
            edit(RowWriter::seal);
        }
        boolean erases = goal == Compaction.Goal.ERASE;
        if (erases) {
            writer.pages.condemnThoseWithGarbage();
        }
        return new Compaction(this, MergePolicy.plan(writer.sealedSegments(), writer.pages, goal), erases);
    }

    /**
     * Plans to vacate the pages that an erasure has left, because a metadata update made a row that refers to one while
     * it ran. Further updates copy their payloads, so that this plan is the last.
     */
    final synchronized MergePolicy.Plan planRestOfErasure() {
        requireIntact();
        BitSet left = writer.pages.closeCondemned();
        if (left.isEmpty()) {
            return new MergePolicy.Plan(List.of(), left);
        }
        edit(RowWriter::seal);
        return MergePolicy.vacate(writer.sealedSegments(), writer.pages, left);
    }

    /** Fixes the table's present content for a checkpoint. Quick: the writing happens in {@link TableImage}. */
    public final synchronized TableImage capture() {
        edit(RowWriter::seal);
        return new TableImage(this, acquire(), backlog instanceof WritesDuringBackfill filling ? filling.copy() : null);
    }

    /** Replaces the content with a table's part of a manifest. Only the headers of its pages are verified. */
    public final synchronized void restore(TableSource source, Decoder in) throws IOException {
        requireIntact();
        TableReader.Restored restored = TableReader.read(source, indexes, in);
        writer.close();
        writer = restored.writer();
        index = newIndex.over(writer.rows(), writer.slots());
        backlog = restored.backlog();
        horizon = restored.sequence();
        publish(restored.sequence());
    }

    /** Loads the parts of the index that searches have not asked for yet. Writes and searches go on meanwhile. */
    public final void preload() {
        try (Snapshot<I> now = acquire()) {
            now.index().preload(now.rows());
        } catch (TableClosedException _) {
            // Its owner has dropped it meanwhile, so no search will ask.
        }
    }

    /** Releases the memory and the files, but for those of snapshots that are still held. */
    @Override
    public final synchronized void close() {
        if (!closed) {
            closed = true;
            writer.close();
            snapshot.close();
        }
    }

    /** Rearranges the rows without changing what they hold, and publishes that. */
    final synchronized void edit(Consumer<RowWriter> change) {
        requireIntact();
        torn = true;
        change.accept(writer);
        publish(sequence());
        torn = false;
    }

    /** Returns a number for a page that a merge is about to fill. */
    final synchronized int reservePage() {
        return writer.pages.reserve();
    }

    /** Takes back the number of a page whose merge has failed. */
    final synchronized void cancelPage(int number) {
        writer.pages.drop(number);
    }

    /** Puts a merge's output in place of its input. */
    final synchronized void install(Merge merge) {
        edit(rows -> {
            int slotsBefore = rows.slots();
            merge.replaceInput(rows);
            if (rows.slots() < slotsBefore) {
                // The index may leave parts of itself to be loaded later, which it can do only from sealed segments.
                rows.sealSegment();
                rows.renumber(merge::newSlot);
                index = index.renumbered(rows.rows(), rows.slots(), merge::newSlot);
                horizon = Math.max(horizon, merge.horizon());
            }
        });
    }

    private long apply(long sequence, Change change, long upcoming) {
        WritesDuringBackfill filling = backlog;
        return switch (change) {
            case Change.Put(Row row) -> put(row, sequence, upcoming);
            case Change.Patch patch -> {
                int slot = liveSlot(patch.id());
                if (slot == SlotMap.ABSENT && filling != null) {
                    filling.patch(patch);
                }
                yield existedAt(slot, patch.asOf()) ? patch(slot, patch, sequence) : 0;
            }
            case Change.Delete(String id, long asOf) -> {
                delete(id, asOf, sequence);
                yield 0;
            }
            case Change.DeleteNewer(MetadataFilter filter, long after) -> {
                matchesUpserted(filter, after, sequence).forEach(id -> delete(id, Long.MAX_VALUE, sequence));
                yield 0;
            }
            case Change.Backfill(Row row) -> {
                Row current = filling == null || liveSlot(row.id()) != SlotMap.ABSENT ? null : filling.catchUp(row);
                yield current == null ? 0 : put(current, sequence, upcoming);
            }
        };
    }

    private void delete(String id, long asOf, long sequence) {
        int slot = liveSlot(id);
        if (existedAt(slot, asOf)) {
            writer.end(slot, sequence);
        }
        if (backlog instanceof WritesDuringBackfill filling) {
            filling.delete(id);
        }
    }

    /** Tells whether a slot holds a point that has not been upserted since a sequence number. */
    private boolean existedAt(int slot, long asOf) {
        return slot != SlotMap.ABSENT && RowKeys.sequence(writer.rows().origin(slot)) <= asOf;
    }

    /** Returns the ids of the live matches that were upserted strictly between two sequence numbers. */
    private List<String> matchesUpserted(MetadataFilter filter, long after, long before) {
        long above = RowKeys.of(after + 1, 0) - 1;
        long below = RowKeys.of(before, 0);
        RowMatcher matcher = RowMatcher.of(filter);
        RowStore rows = writer.rows();
        List<String> ids = new ArrayList<>();
        rows.forEachInZones(writer.slots(), zone -> zone.overlaps(above, below), (segment, row, slot) -> {
            if (segment.origin(row) > above
                    && segment.origin(row) < below
                    && rows.end(slot) == Long.MAX_VALUE
                    && matcher.matches(
                            rows.id(slot), Metadata.wrap(segment.metadata(row)).asMap())) {
                ids.add(rows.id(slot));
            }
        });
        return ids;
    }

    private long put(Row row, long sequence, long upcoming) {
        PayloadRef payload = writer.pages.append(row.payload(), upcoming);
        byte[] id = row.id().getBytes(UTF_8);
        int hash = writer.ids().hash(id);
        return payload.room()
                + append(
                        new SegmentRow(row.key(), row.origin(), id, hash, row.metadata(), payload, row.lifetime()),
                        sequence);
    }

    private long patch(int slot, Change.Patch patch, long sequence) {
        SegmentRow old = writer.rows().row(slot);
        byte[] merged = patch.patch().applyTo(Metadata.wrap(old.metadata())).toBytes();
        SegmentRow patched = old.withMetadata(Math.max(old.key(), patch.key()), merged);
        if (writer.pages.mayShare(old.payload())) {
            return append(patched, sequence);
        }
        writer.rows().verifyPayload(slot);
        PayloadRef copy = writer.pages.append(writer.rows().payload(slot).toArray(JAVA_BYTE), 0);
        return copy.room() + append(patched.withPayload(copy), sequence);
    }

    private long append(SegmentRow row, long sequence) {
        int slot = writer.append(row, sequence);
        index.add(writer.rows(), slot);
        return Rows.bytesOf(row);
    }

    private int liveSlot(String id) {
        return writer.liveSlot(id.getBytes(UTF_8));
    }

    private void requireIntact() {
        if (closed) {
            throw new TableClosedException();
        }
        if (torn) {
            throw new IllegalStateException("an earlier write failed half way; the table must be reopened");
        }
    }

    private void publish(long sequence) {
        Snapshot<I> old = snapshot;
        snapshot = new Snapshot<>(writer, index, sequence, horizon, old);
        old.close();
    }

    private static long payloadRoom(Change change) {
        return switch (change) {
            case Change.Put(Row row) -> Page.roomFor(row.payload().length);
            case Change.Backfill(Row row) -> Page.roomFor(row.payload().length);
            case Change.Patch _, Change.Delete _, Change.DeleteNewer _ -> 0;
        };
    }
}
