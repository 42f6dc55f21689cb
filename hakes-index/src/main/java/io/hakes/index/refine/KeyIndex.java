package io.hakes.index.refine;

import io.hakes.index.rows.RowIndex;
import io.hakes.index.rows.RowStore;
import io.hakes.index.rows.SlotMap;

/** Finds a row by the key that the filter stage knows it by. */
public final class KeyIndex implements RowIndex {
    private final RowStore rows;
    private final SlotMap slots;

    KeyIndex(RowStore rows) {
        this.rows = rows;
        slots = new SlotMap(slot -> SlotMap.mix(rows.key(slot)));
    }

    @Override
    public void add(int slot) {
        slots.put(slot, SlotMap.ABSENT);
    }

    /** Returns the version's slot, even if it has a tombstone, or {@link SlotMap#ABSENT} once it is compacted away. */
    public int find(long key) {
        return slots.find(SlotMap.mix(key), slot -> rows.key(slot) == key);
    }

    /**
     * As {@link #find}, for many. Each step is a loop of its own with no branch on what it reads, so that the cache
     * misses of all the keys overlap.
     */
    int[] findAll(long[] keys) {
        int[] found = new int[keys.length];
        for (int i = 0; i < keys.length; i++) {
            found[i] = slots.guess(SlotMap.mix(keys[i]));
        }
        long[] held = new long[keys.length];
        for (int i = 0; i < keys.length; i++) {
            held[i] = found[i] == SlotMap.ABSENT ? keys[i] : rows.key(found[i]);
        }
        for (int i = 0; i < keys.length; i++) {
            if (held[i] != keys[i]) {
                found[i] = find(keys[i]);
            }
        }
        return found;
    }

    @Override
    public long bytes() {
        return slots.bytes();
    }
}
