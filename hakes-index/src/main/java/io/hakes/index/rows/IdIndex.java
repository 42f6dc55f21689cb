package io.hakes.index.rows;

import io.hakes.index.segment.SparseColumn;
import java.util.function.IntUnaryOperator;

/**
 * Finds the rows of an id. One map serves the whole table, since a lookup in each segment would make every write
 * dearer as the table grows. An index knows the rows that were live when it was made and all that came later, which is
 * all that the snapshots from then on can see. The table's writer adds to it, and any thread may read.
 */
final class IdIndex {

    /** Unknown to clients, so that they cannot choose ids that collide. */
    final long seed;

    private final SlotMap newest;

    /** For a row that took another's place in the map, one more than the other's slot. */
    private final SparseColumn previous = new SparseColumn();

    private IdIndex(long seed, SlotMap newest) {
        this.seed = seed;
        this.newest = newest;
    }

    /** Indexes the live rows by their stored hashes. */
    static IdIndex of(long seed, RowStore rows, int slots, int live) {
        SlotMap map = new SlotMap(live, slots);
        rows.forEachLive(slots, (segment, row, slot) -> map.put(segment.idHash(row), slot, SlotMap.ABSENT));
        return new IdIndex(seed, map);
    }

    /** Segments store this hash, so it is part of their format. */
    int hash(byte[] id) {
        long hash = seed;
        for (byte next : id) {
            hash = Long.rotateLeft((hash ^ next) * 0x9E3779B97F4A7C15L, 29);
        }
        return SlotMap.mix(hash);
    }

    /** Returns the id's latest version among the first {@code slots}, dead or alive, or {@link SlotMap#ABSENT}. */
    int find(RowStore rows, int slots, byte[] id) {
        int latest = newest.find(hash(id), candidate -> {
            int slot = latestBelow(slots, candidate);
            return slot != SlotMap.ABSENT && rows.hasId(slot, id);
        });
        return latestBelow(slots, latest);
    }

    boolean hasRoomFor(int slot) {
        return newest.hasRoomFor(slot);
    }

    /** Adds a row in place of what {@link #find} gave for its id. */
    void put(int hash, int slot, int replaced) {
        if (replaced != SlotMap.ABSENT) {
            previous.set(slot, replaced + 1L);
        }
        newest.put(hash, slot, replaced);
    }

    IdIndex renumbered(RowStore rows, int slots, int live, IntUnaryOperator newSlot) {
        return newest.isTooLargeFor(live) ? of(seed, rows, slots, live) : new IdIndex(seed, newest.renumbered(newSlot));
    }

    long heapBytes() {
        return newest.heapBytes() + previous.heapBytes();
    }

    private int latestBelow(int slots, int version) {
        int slot = version;
        while (slot >= slots) {
            slot = (int) previous.get(slot) - 1;
        }
        return slot;
    }
}
