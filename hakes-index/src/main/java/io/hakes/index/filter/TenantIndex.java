package io.hakes.index.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.metadata.TenantIds;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.CodeSubset;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Finds the rows of each tenant of one filter table. The segments' order of ids is the index, so a write pays nothing
 * for it. For a tenant of some size, the slots are remembered once they have been looked up, with a copy of its codes,
 * and brought up to date by the next reader. The garbage collector may take them back, so they need no reserved memory.
 * Safe on any thread.
 */
final class TenantIndex {

    /** Fewer rows than this are quickly looked up again. */
    private static final int WORTH_REMEMBERING = 256;

    private final Map<String, SoftReference<Entry>> remembered = new ConcurrentHashMap<>();

    /** The tenant's slots among the table's first {@code end}. */
    private record Entry(int[] slots, int end, CodeSubset codes) {}

    /**
     * A tenant's rows in one snapshot.
     *
     * @param slots in order; dead ones are included. They are shared, and must not be changed
     * @param codes is filled by the searches that need it
     */
    record TenantRows(int[] slots, CodeSubset codes) {}

    TenantRows find(Snapshot<FilterIndex> snapshot, String tenant) {
        SoftReference<Entry> reference = remembered.get(tenant);
        Entry entry = reference == null ? null : reference.get();
        if (entry == null || entry.end < snapshot.slots()) {
            entry = extend(entry == null ? new Entry(new int[0], 0, new CodeSubset()) : entry, snapshot, tenant);
            if (entry.slots.length >= WORTH_REMEMBERING) {
                remembered.put(tenant, new SoftReference<>(entry));
            }
        }
        int found = Arrays.binarySearch(entry.slots, snapshot.slots());
        int seen = found < 0 ? -found - 1 : found;
        return new TenantRows(seen == entry.slots.length ? entry.slots : Arrays.copyOf(entry.slots, seen), entry.codes);
    }

    /** Looks a tenant's slots up in the segments, from a slot on. */
    static int[] lookUp(Snapshot<FilterIndex> snapshot, String tenant, int from) {
        return snapshot.rows()
                .slotsWithIdIn(TenantIds.prefixOf(tenant).getBytes(UTF_8), above(tenant), from, snapshot.slots());
    }

    /** Returns a bound that lies above a tenant's ids, and below those of the next. No UTF-8 has the byte 0xFF. */
    static byte[] above(String tenant) {
        byte[] prefix = TenantIds.prefixOf(tenant).getBytes(UTF_8);
        byte[] bound = Arrays.copyOf(prefix, prefix.length + 1);
        bound[prefix.length] = (byte) 0xFF;
        return bound;
    }

    private static Entry extend(Entry known, Snapshot<FilterIndex> snapshot, String tenant) {
        int[] added = lookUp(snapshot, tenant, known.end);
        int[] all = known.slots;
        if (added.length > 0) {
            all = Arrays.copyOf(all, all.length + added.length);
            System.arraycopy(added, 0, all, known.slots.length, added.length);
        }
        return new Entry(all, snapshot.slots(), known.codes);
    }
}
