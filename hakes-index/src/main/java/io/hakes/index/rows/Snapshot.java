package io.hakes.index.rows;

import static java.util.Objects.requireNonNull;

import io.hakes.index.segment.Expiry;
import io.hakes.index.segment.LifetimeBounds;
import io.hakes.index.segment.Page;
import io.hakes.index.segment.Segment;
import io.hakes.index.text.TextReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table as of one sequence number, which later writes and compactions do not disturb. Its memory and files stay until
 * it is closed, and its slots mean nothing to another snapshot. Safe on any thread.
 *
 * <p>Readers share one object. Each closes it once for each time that it has acquired or retained it. A {@link #view}
 * of it may show an earlier write, and hide the rows that have expired.
 *
 * @param <I> the stage's index
 */
public final class Snapshot<I extends RowIndex<I>> implements AutoCloseable {

    private static final int UNCOUNTED = -1;

    private final RowStore rows;
    private final IdIndex ids;
    private final I index;
    private final long sequence;
    private final int slots;
    private final long horizon;

    /** The write that made {@link #ids}, which knows no row that had ended by then. */
    private final long idsSince;

    /** How many slots no write has ended. A view of an earlier write counts them only if it is asked to. */
    private final int unended;

    /** Null unless it hides some row. */
    private final @Nullable Expiry expiry;

    /** Takes the rows as their writer has them now, with a reference for the caller. */
    @SuppressWarnings("ReferenceEquality") // The writer replaces its index of ids whenever that forgets rows.
    Snapshot(RowWriter writer, I index, long sequence, long horizon, @Nullable Snapshot<I> previous) {
        rows = writer.rows();
        ids = writer.ids();
        this.index = index;
        this.sequence = sequence;
        slots = writer.slots();
        this.horizon = horizon;
        idsSince = previous != null && previous.ids == ids ? previous.idsSince : sequence;
        unended = writer.live();
        expiry = null;
        rows.references.retain();
    }

    private Snapshot(Snapshot<I> whole, long sequence, @Nullable Expiry expiry) {
        rows = whole.rows;
        ids = whole.ids;
        index = whole.index;
        this.sequence = sequence;
        slots = sequence == whole.sequence ? whole.slots : whole.slotsAsOf(sequence);
        horizon = whole.horizon;
        idsSince = whole.idsSince;
        unended = sequence == whole.sequence ? whole.unended : UNCOUNTED;
        this.expiry = expiry;
    }

    /** Returns the rows, which include some that this snapshot does not see. */
    public RowStore rows() {
        return rows;
    }

    public I index() {
        return index;
    }

    /** Returns the last write applied. */
    public long sequence() {
        return sequence;
    }

    /** Returns the number of slots in use. */
    public int slots() {
        return slots;
    }

    /** Returns how many of the slots are live. That takes a pass over the rows in a view. */
    public int live() {
        if (unended == UNCOUNTED) {
            return (int) IntStream.range(0, slots).filter(this::isLive).count();
        }
        return expiry == null ? unended : unended - expired(expiry, Integer.MAX_VALUE).length;
    }

    /** Returns an upper bound on {@link #live} at once. */
    public int liveAtMost() {
        return unended == UNCOUNTED ? slots : unended;
    }

    /** Tells at once that every slot is live, or else says no. */
    public boolean isAllLive() {
        return unended == slots && expiry == null;
    }

    /** Rows that ended at or before this sequence number may have been dropped. */
    public long horizon() {
        return horizon;
    }

    /** Returns the earliest write of which a {@link #view} can also {@link #find} ids. */
    public long earliestView() {
        return Math.max(horizon, idsSince);
    }

    public boolean isLive(int slot) {
        return isUnended(slot) && !hasExpired(slot);
    }

    /** Tells whether the row was live at an earlier sequence number, which must not be below the horizon. */
    public boolean wasLive(int slot, long at) {
        return wasCurrent(slot, at) && !hasExpired(slot);
    }

    /** As {@link #wasLive}, but whether or not the row has expired since. */
    public boolean wasCurrent(int slot, long at) {
        return at == sequence ? isUnended(slot) : rows.end(slot) > at && RowKeys.sequence(rows.key(slot)) <= at;
    }

    /**
     * Returns the table as it was at a sequence number, without the rows that have expired. The view has no reference
     * of its own: closing it is closing this.
     *
     * @param at not above this one's, nor below the horizon, nor from a time when the table was filling
     */
    public Snapshot<I> view(long at, Expiry ended) {
        Expiry hiding = rows.hasAnyExpired(ended) ? ended : null;
        return at == sequence && hiding == null && expiry == null ? this : new Snapshot<>(this, at, hiding);
    }

    /** Returns the first slots that have expired, and that no write has deleted yet. */
    public int[] expired(Expiry ended, int limit) {
        IntStream.Builder found = IntStream.builder();
        int[] count = {0};
        rows.forEachInZones(
                slots, zone -> count[0] < limit && ended.endsAny(zone.lifetimes()), (segment, row, slot) -> {
                    if (ended.ends(segment.lifetime(row)) && isUnended(slot) && count[0]++ < limit) {
                        found.add(slot);
                    }
                });
        return found.build().toArray();
    }

    /** Returns the bounds of the live rows, which tell when the next of them expires. */
    public LifetimeBounds lifetimes() {
        LifetimeBounds[] bounds = {LifetimeBounds.NO_ROWS};
        rows.forEachInZones(slots, zone -> !bounds[0].covers(zone.lifetimes()), (segment, row, slot) -> {
            if (isLive(slot)) {
                bounds[0] = bounds[0].with(segment.lifetime(row));
            }
        });
        return bounds[0];
    }

    /** Returns the text index of the live rows. The table must have one. */
    public TextReader textIndex() {
        return TextReader.of(textParts(), slots, this::isLive);
    }

    /** Returns the text index of some live slots, which are in order, as if the table had no others. */
    public TextReader textIndex(int[] only) {
        return TextReader.among(textParts(), only);
    }

    private List<TextReader.Part> textParts() {
        List<TextReader.Part> parts = new ArrayList<>();
        for (Segment segment : rows.segments()) {
            int first = rows.firstSlot(parts.size());
            int count = Math.max(0, Math.min(slots, rows.firstSlot(parts.size() + 1)) - first);
            long lastEnd = segment.tombstones().lastEnd();
            boolean differs = lastEnd > sequence
                    || (expiry != null
                            && expiry.endsAny(segment.zones().lifetimes())
                            && expiry.endsAny(segment.unendedLifetimes(count, lastEnd)));
            parts.add(new TextReader.Part(
                    requireNonNull(segment.text()), first, differs ? TextReader.Part.UNSHARED : lastEnd));
        }
        return parts;
    }

    /** Returns the slot of the id's live version, or {@link SlotMap#ABSENT}. */
    public int find(String id) {
        int slot = ids.find(rows, slots, id.getBytes(StandardCharsets.UTF_8));
        return slot != SlotMap.ABSENT && isLive(slot) ? slot : SlotMap.ABSENT;
    }

    /** Returns, in origin order, the first {@code limit} live slots whose origin is above {@code after}. */
    public int[] scroll(long after, int limit) {
        return byOrigin(after, Long.MAX_VALUE, limit, this::isLive);
    }

    /** As {@link #scroll}, for origins below {@code before}, and for the slots, dead or alive, that are accepted. */
    public int[] byOrigin(long after, long before, int limit, IntPredicate accept) {
        Comparator<Integer> byOrigin = Comparator.comparingLong(rows::origin);
        PriorityQueue<Integer> first = new PriorityQueue<>(byOrigin.reversed());
        long[] below = {before};
        rows.forEachInZones(slots, zone -> zone.overlaps(after, below[0]), (segment, row, slot) -> {
            long origin = segment.origin(row);
            if (origin > after && origin < below[0] && accept.test(slot)) {
                first.add(slot);
                if (first.size() > limit) {
                    below[0] = rows.origin(first.remove());
                }
            }
        });
        return first.stream().sorted(byOrigin).mapToInt(Integer::intValue).toArray();
    }

    /** Returns up to {@code count} distinct live slots, each as likely as any other, in slot order. */
    public int[] sample(int count, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int live = live();
        int[] chosen = new int[Math.min(count, live)];
        for (int slot = 0, taken = 0, left = live; taken < chosen.length; slot++) {
            if (isLive(slot) && random.nextInt(left--) < chosen.length - taken) {
                chosen[taken++] = slot;
            }
        }
        return chosen;
    }

    /** Adds a user, unless the memory has been released. Then the caller needs a newer snapshot. */
    public boolean tryRetain() {
        return rows.references.tryRetain();
    }

    @Override
    public void close() {
        rows.references.release();
    }

    long idSeed() {
        return ids.seed;
    }

    /** Reads nothing off the heap, so the caller need not hold the snapshot. */
    TableSize size(long backlogBytes) {
        long indexBytes = backlogBytes + ids.heapBytes() + index.heapBytes();
        long unsaved = 0;
        long mapped = 0;
        for (Segment segment : rows.segments()) {
            indexBytes += segment.tombstoneBytes();
            unsaved += segment.file() == null ? segment.bytes() : 0;
            mapped += segment.file() == null ? 0 : segment.bytes();
        }
        for (Page page : rows.pagesByNumber()) {
            unsaved += page != null && page.file() == null ? page.bytes() : 0;
            mapped += page != null && page.file() != null ? page.bytes() : 0;
        }
        long reserved = backlogBytes
                + SlotMap.reservedBytes(ids.heapBytes(), slots)
                + (long) slots * Long.BYTES
                + index.reservedBytes(slots);
        return new TableSize(unended, slots - unended, indexBytes, Math.max(indexBytes, reserved), unsaved, mapped);
    }

    private boolean isUnended(int slot) {
        return slot < slots && (unended == slots || rows.end(slot) > sequence);
    }

    private boolean hasExpired(int slot) {
        return expiry != null && rows.hasExpired(slot, expiry);
    }

    /** Slots are in the order of their writes, so those of an earlier time come first. */
    private int slotsAsOf(long at) {
        int low = 0;
        int high = slots;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (RowKeys.sequence(rows.key(middle)) <= at) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
