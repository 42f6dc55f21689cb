package io.hakes.index.refine;

import io.hakes.index.rows.RowIndex;
import io.hakes.index.rows.RowStore;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import java.util.function.IntUnaryOperator;

/**
 * Finds a row by the key that the filter stage knows it by. One map serves the whole table, because the keys of a shard
 * that has been filled from others are in no order.
 */
public final class KeyIndex implements RowIndex<KeyIndex> {

    private volatile SlotMap slots;

    private KeyIndex(SlotMap slots) {
        this.slots = slots;
    }

    static KeyIndex over(RowStore rows, int count) {
        return new KeyIndex(SlotMap.ofKeys(count, rows::key));
    }

    /** Returns a version's slot, even if it has a tombstone, or {@link SlotMap#ABSENT} once it is compacted away. */
    public static int find(Snapshot<KeyIndex> snapshot, long key) {
        return snapshot.index()
                .slots
                .find(
                        SlotMap.mix(key),
                        slot -> slot < snapshot.slots() && snapshot.rows().key(slot) == key);
    }

    /** As {@link #find}, for many. Each step is a loop of its own, so that the cache misses of all the keys overlap. */
    static int[] findAll(Snapshot<KeyIndex> snapshot, long[] keys) {
        SlotMap map = snapshot.index().slots;
        int[] found = new int[keys.length];
        for (int i = 0; i < keys.length; i++) {
            found[i] = map.guess(SlotMap.mix(keys[i]));
        }
        long[] held = new long[keys.length];
        for (int i = 0; i < keys.length; i++) {
            held[i] = found[i] >= 0 && found[i] < snapshot.slots()
                    ? snapshot.rows().key(found[i])
                    : ~keys[i];
        }
        for (int i = 0; i < keys.length; i++) {
            if (held[i] != keys[i]) {
                found[i] = find(snapshot, keys[i]);
            }
        }
        return found;
    }

    @Override
    public void add(RowStore rows, int slot) {
        if (!slots.hasRoomFor(slot)) {
            slots = SlotMap.ofKeys(slot, rows::key);
        }
        slots.put(SlotMap.mix(rows.key(slot)), slot, SlotMap.ABSENT);
    }

    @Override
    public KeyIndex renumbered(RowStore rows, int count, IntUnaryOperator newSlot) {
        return slots.isTooLargeFor(count) ? over(rows, count) : new KeyIndex(slots.renumbered(newSlot));
    }

    @Override
    public long heapBytes() {
        return slots.heapBytes();
    }

    @Override
    public long reservedBytes(int count) {
        return SlotMap.reservedBytes(heapBytes(), count);
    }
}
