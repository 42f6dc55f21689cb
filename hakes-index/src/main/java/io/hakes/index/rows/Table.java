package io.hakes.index.rows;

import static java.util.Objects.requireNonNull;

import io.hakes.index.file.Decoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The points of one stage. Writes are serialised by this object's monitor and become visible a whole batch at a time,
 * by one volatile write of the {@link Snapshot}. Readers never take the monitor.
 *
 * <p>{@link #compact} and the writing of a {@link TableImage} run beside writes, but the caller must keep them from
 * running beside each other.
 *
 * @param <I> the index that the stage derives from the rows
 */
public abstract class Table<I extends RowIndex> {
    private static final double WASTE_WORTH_COMPACTING = 0.2;
    private static final int SMALL_PAGES_WORTH_COMPACTING = 64;

    private final Function<RowStore, I> newIndex;
    private volatile Snapshot<I> snapshot;
    /** Present from {@link #startFilling} to {@link #finishFilling}. */
    private @Nullable Backlog backlog;
    /** Dead rows that take up room in the pages but, since a restore, have no slot. */
    private volatile long orphans;
    /** Set while a write is under way, and so left set by one that failed half way. */
    private boolean torn;

    protected Table(Function<RowStore, I> newIndex) {
        this.newIndex = newIndex;
        RowStore rows = new RowStore(new Pages());
        snapshot = new Snapshot<>(rows, newIndex.apply(rows), 0, 0, 0, 0);
    }

    public final Snapshot<I> snapshot() {
        return snapshot;
    }

    /** Applies one write, whose sequence number must be greater than the last. Returns the bytes of its new rows. */
    public final synchronized long apply(long sequence, List<? extends Change> changes) {
        Snapshot<I> before = intact();
        if (sequence <= before.sequence()) {
            throw new IllegalArgumentException("write " + sequence + " does not follow " + before.sequence());
        }
        long allocated = before.rows().pages.allocated();
        torn = true;
        for (Change change : changes) {
            apply(sequence, change);
        }
        publish(before.rows(), before.index(), sequence, before.horizon());
        torn = false;
        return before.rows().pages.allocated() - allocated;
    }

    /** Declares that older points are still to come as {@link Change.Backfill}, among new writes. */
    public final synchronized void startFilling() {
        backlog = new Backlog();
    }

    public final synchronized void finishFilling() {

        backlog = null;
    }

    /** Returns the number of dead rows whose room {@link #compact} would give back. */
    public final long tombstones() {
        Snapshot<I> now = snapshot;
        return orphans + now.slots() - now.live();
    }

    public final boolean isWorthCompacting() {
        Snapshot<I> now = snapshot;
        Pages pages = now.rows().pages;
        return tombstones() > WASTE_WORTH_COMPACTING * now.live()
                || pages.sealedCount() > 2 * pages.bytes() / Pages.PAGE_BYTES + SMALL_PAGES_WORTH_COMPACTING;
    }

    /** Returns the bytes in use, mapped ones included. */
    public final long bytes() {
        Snapshot<I> now = snapshot;
        return now.rows().pages.bytes() + now.rows().columnBytes() + now.index().bytes();
    }

    /** Returns the names of the files that the rows are mapped from. */
    public final List<String> pageFiles() {
        return snapshot.rows().pages.files();
    }

    /**
     * Rewrites the table without its dead rows. Writes wait only while those that arrived meanwhile are carried over.
     *
     * @param directory where full pages go as they are made, or null to keep them in memory
     */
    public final void compact(@Nullable Path directory) throws IOException {
        Snapshot<I> start = snapshot;
        RowStore old = start.rows();
        if (directory != null) {
            // The copies get checksums of their own, which would hide any damage for good.
            for (String file : old.pages.files()) {
                if (Files.exists(directory.resolve(file))) {
                    TableImage.verifyPage(directory.resolve(file));
                }
            }
        }
        RowStore rows = new RowStore(new Pages());
        I index = newIndex.apply(rows);
        try {
            for (int slot = 0; slot < start.slots(); slot++) {
                if (start.isLive(slot)) {
                    index.add(rows.append(old.row(slot)));
                    if (directory != null && slot % 64 == 0) {
                        rows.pages.persist(directory, rows.pages.sealedCount());
                    }
                }
            }
        } catch (IOException e) {
            // Most likely the disk is full, and these files would keep it so.
            for (String file : rows.pages.files()) {
                Files.deleteIfExists(requireNonNull(directory).resolve(file));
            }
            throw e;
        }

        synchronized (this) {
            Snapshot<I> now = intact();
            for (int slot = 0, copy = 0; slot < now.slots(); slot++) {
                if (slot >= start.slots()) {
                    index.add(rows.append(old.row(slot)));
                } else if (!start.isLive(slot)) {
                    continue;
                }
                if (!now.isLive(slot)) {
                    rows.tombstone(copy, old.end(slot));
                }
                copy++;
            }
            orphans = 0;
            publish(rows, index, now.sequence(), start.sequence());
        }
    }

    /** Fixes the table's present content for a checkpoint. Quick: the writing happens in {@link TableImage}. */
    public final synchronized TableImage capture() {
        Snapshot<I> now = intact();
        return new TableImage(now, now.rows().pages.seal(), tombstones(), backlog == null ? null : backlog.copy());
    }

    /** Replaces the content with what {@link TableImage#write} wrote, verifying each page. */
    public final synchronized void restore(Path directory, Decoder in) throws IOException {
        RowStore rows = new RowStore(Pages.open(directory, in.readList(Decoder::readString)));
        I index = newIndex.apply(rows);
        long sequence = in.readLong();
        orphans = in.readLong();
        backlog = in.readOptional(Backlog::read);
        for (int left = in.readInt(); left > 0; left--) {
            try {
                index.add(rows.adopt(in.readLong(), in.readLong(), in.readLong()));
            } catch (IndexOutOfBoundsException e) {
                throw new IllegalArgumentException("a row does not lie within its page", e);
            }
        }
        publish(rows, index, sequence, sequence);
    }

    private void apply(long sequence, Change change) {
        RowStore rows = snapshot.rows();
        switch (change) {
            case Change.Put(Row row) -> replace(liveSlot(row.id()), row, sequence);
            case Change.Patch patch -> {
                int slot = liveSlot(patch.id());
                if (slot != SlotMap.ABSENT) {
                    replace(slot, rows.row(slot).patched(patch.key(), patch.patch()), sequence);
                } else if (backlog != null) {
                    backlog.patch(patch);
                }
            }
            case Change.Delete(String id, long asOf) -> {
                int slot = liveSlot(id);
                if (slot != SlotMap.ABSENT && RowKeys.sequence(rows.origin(slot)) <= asOf) {
                    rows.tombstone(slot, sequence);
                }
                if (backlog != null) {
                    backlog.delete(id);
                }
            }
            case Change.Backfill(Row row) -> {
                Row current = backlog == null || liveSlot(row.id()) != SlotMap.ABSENT ? null : backlog.catchUp(row);
                if (current != null) {
                    replace(SlotMap.ABSENT, current, sequence);
                }
            }
        }
    }

    private void replace(int slot, Row row, long sequence) {
        if (slot != SlotMap.ABSENT) {
            snapshot.rows().tombstone(slot, sequence);
        }
        snapshot.index().add(snapshot.rows().append(row));
    }

    private int liveSlot(String id) {
        int slot = snapshot.rows().newest(id);
        return slot != SlotMap.ABSENT && snapshot.rows().end(slot) == Long.MAX_VALUE ? slot : SlotMap.ABSENT;
    }

    private Snapshot<I> intact() {
        if (torn) {
            throw new IllegalStateException("an earlier write failed half way; the table must be reopened");
        }
        return snapshot;
    }

    private void publish(RowStore rows, I index, long sequence, long horizon) {
        snapshot = new Snapshot<>(rows, index, sequence, rows.slots(), rows.live(), horizon);
    }
}
