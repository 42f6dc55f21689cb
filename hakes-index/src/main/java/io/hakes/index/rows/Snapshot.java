package io.hakes.index.rows;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/**
 * A table as of one sequence number, which later writes do not disturb. Free to take, and safe on any thread.
 *
 * @param rows the rows, including some that this snapshot does not see
 * @param index the stage's index over them
 * @param sequence the last write applied
 * @param slots the number of slots in use at that point
 * @param live how many of those were live
 * @param horizon rows that ended at or before this sequence number may have been dropped
 */
public record Snapshot<I extends RowIndex>(RowStore rows, I index, long sequence, int slots, int live, long horizon) {

    public boolean isLive(int slot) {
        return slot < slots && (live == slots || rows.end(slot) > sequence);
    }

    /** Tells whether the row was live at an earlier sequence number, which must not be below the horizon. */
    public boolean wasLive(int slot, long at) {
        return rows.end(slot) > at && RowKeys.sequence(rows.key(slot)) <= at;
    }

    /**
     * Returns the table as it was at an earlier sequence number, which must not be below the horizon, nor from a time
     * when the table was filling. Slots are in the order of their writes, so those of that time come first.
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
        return new Snapshot<>(rows, index, at, end, count, horizon);
    }

    /** Returns the slot of the id's live version, or {@link SlotMap#ABSENT}. */
    public int find(String id) {
        int slot = rows.newest(id);
        while (slot >= slots) {
            slot = rows.previous(slot);
        }
        return slot != SlotMap.ABSENT && isLive(slot) ? slot : SlotMap.ABSENT;
    }

    /**
     * Returns, in origin order, the first {@code limit} live and accepted slots whose origin is above {@code after}.
     */
    public int[] scroll(long after, int limit, IntPredicate accept) {
        Comparator<Integer> byOrigin = Comparator.comparingLong(rows::origin);
        PriorityQueue<Integer> first = new PriorityQueue<>(byOrigin.reversed());
        long below = Long.MAX_VALUE;
        for (int start = 0, zone = 0; start < slots; start = ++zone << LongColumn.PAGE_SHIFT) {
            if (rows.zoneMaximum(zone) <= after || rows.zoneMinimum(zone) >= below) {
                continue;
            }
            for (int slot = start; slot < Math.min(slots, (zone + 1) << LongColumn.PAGE_SHIFT); slot++) {
                long origin = rows.origin(slot);
                if (origin > after && origin < below && isLive(slot) && accept.test(slot)) {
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
}
