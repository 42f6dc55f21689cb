package io.hakes.index.rows;

import io.hakes.index.segment.OriginZones;
import io.hakes.index.segment.Page;
import io.hakes.index.segment.Segment;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/**
 * A table as of one sequence number, which later writes and compactions do not disturb. Its memory and files stay until
 * it is closed, and its slots mean nothing to another snapshot. Safe on any thread.
 *
 * <p>Readers share one object. Each closes it once for each time that it has acquired or retained it.
 *
 * @param <I> the stage's index
 */
public final class Snapshot<I extends RowIndex<I>> implements AutoCloseable {

    private final RowStore rows;
    private final IdIndex ids;
    private final I index;
    private final long sequence;
    private final int slots;
    private final int live;
    private final long horizon;

    /** Takes the rows as their writer has them now, with a reference for the caller. */
    Snapshot(RowWriter writer, I index, long sequence, long horizon) {
        this(writer.rows(), writer.ids(), index, sequence, writer.slots(), writer.live(), horizon);
    }

    private Snapshot(RowStore rows, IdIndex ids, I index, long sequence, int slots, int live, long horizon) {
        this.rows = rows;
        this.ids = ids;
        this.index = index;
        this.sequence = sequence;
        this.slots = slots;
        this.live = live;
        this.horizon = horizon;
        rows.references.retain();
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

    /** Returns how many of the slots are live. */
    public int live() {
        return live;
    }

    /** Rows that ended at or before this sequence number may have been dropped. */
    public long horizon() {
        return horizon;
    }

    public boolean isLive(int slot) {
        return slot < slots && (live == slots || rows.end(slot) > sequence);
    }

    /** Tells whether the row was live at an earlier sequence number, which must not be below the horizon. */
    public boolean wasLive(int slot, long at) {
        return at == sequence ? isLive(slot) : rows.end(slot) > at && RowKeys.sequence(rows.key(slot)) <= at;
    }

    /**
     * Returns the table as it was at an earlier sequence number, which must not be below the horizon, nor from a time
     * when the table was filling. Slots are in the order of their writes, so those of that time come first. The caller
     * closes the result, and cannot {@link #find} in it.
     */
    public Snapshot<I> asOf(long at) {
        int end = 0;
        int count = 0;
        for (int slot = 0; slot < slots; slot++) {
            if (wasLive(slot, at)) {
                end = slot + 1;
                count++;
            }
        }
        return new Snapshot<>(rows, ids, index, at, end, count, horizon);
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
        long below = before;
        for (int start = 0, end; start < slots; start = end) {
            int number = rows.segmentOf(start);
            Segment segment = rows.segments().get(number);
            int base = rows.firstSlot(number);
            end = Math.min(start + OriginZones.ROWS, Math.min(slots, rows.firstSlot(number + 1)));
            if (!segment.zones().overlaps(start - base, after, below)) {
                continue;
            }
            for (int slot = start; slot < end; slot++) {
                long origin = segment.rows().origin(slot - base);
                if (origin > after && origin < below && accept.test(slot)) {
                    first.add(slot);
                    if (first.size() > limit) {
                        below = rows.origin(first.remove());
                    }
                }
            }
        }
        return first.stream().sorted(byOrigin).mapToInt(Integer::intValue).toArray();
    }

    /** Returns up to {@code count} distinct live slots, each as likely as any other, in slot order. */
    public int[] sample(int count, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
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
        return new TableSize(live, slots - live, indexBytes, Math.max(indexBytes, reserved), unsaved, mapped);
    }
}
