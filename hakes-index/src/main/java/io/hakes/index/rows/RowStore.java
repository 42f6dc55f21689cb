package io.hakes.index.rows;

import io.hakes.index.file.Decoder;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Rows by slot, in the order written. A row never changes, except that it is once marked with the sequence number that
 * ended it. Its record lies in {@link Pages}:
 *
 * <pre>int payload length, int id length, int metadata length, payload, id in UTF-8, metadata</pre>
 *
 * The owning {@link Table} writes; any thread may read the slots of a {@link Snapshot}.
 */
public final class RowStore {
    private static final int HEADER_BYTES = 12;
    /** Unknown to clients, so that they cannot choose ids that collide. */
    private static final long SEED = new SplittableRandom().nextLong();

    final Pages pages;
    private final LongColumn keys = new LongColumn();

    /** The origin less the key: zero, unless the row comes from a change of metadata. */
    private final LongColumn origins = new LongColumn();

    private final LongColumn addresses = new LongColumn();
    /** The sequence number of the tombstone, or zero. */
    private final LongColumn ends = new LongColumn();
    /** One more than the slot of the id's previous version: zero if there is none. */
    private final LongColumn links = new LongColumn();

    /** The hashes of the ids, two to a cell. */
    private final LongColumn hashes = new LongColumn();
    /** The least and the greatest origin of each zone of slots, by which a scroll skips most of them. */
    private final LongColumn zoneMinima = new LongColumn();

    private final LongColumn zoneMaxima = new LongColumn();
    private final SlotMap newest = new SlotMap(this::idHash);
    private int slots;
    private int live;

    RowStore(Pages pages) {
        this.pages = pages;
    }

    public long key(int slot) {
        return keys.get(slot);
    }

    public long origin(int slot) {
        return keys.get(slot) + origins.get(slot);
    }

    /** Returns the memory that holds the row's payload, at {@link #payloadOffset}. */
    public MemorySegment segment(int slot) {
        return pages.segment(addresses.get(slot));
    }

    public long payloadOffset(int slot) {
        return Pages.offset(addresses.get(slot)) + HEADER_BYTES;
    }

    public MemorySegment payload(int slot) {
        return field(addresses.get(slot), 0);
    }

    public String id(int slot) {
        return new String(idBytes(slot), StandardCharsets.UTF_8);
    }

    /** Orders two rows by id, in code points. */
    public int compareIds(int slot, int other) {
        return Arrays.compareUnsigned(idBytes(slot), idBytes(other));
    }

    public byte[] metadata(int slot) {
        return field(addresses.get(slot), 2).toArray(ValueLayout.JAVA_BYTE);
    }

    Row row(int slot) {
        return new Row(
                key(slot), origin(slot), id(slot), metadata(slot), payload(slot).toArray(ValueLayout.JAVA_BYTE));
    }

    long address(int slot) {
        return addresses.get(slot);
    }

    /** Returns the sequence number that ended the row, or {@link Long#MAX_VALUE} while it lives. */
    long end(int slot) {
        long end = ends.get(slot);
        return end == 0 ? Long.MAX_VALUE : end;
    }

    /** Returns the slot of the id's latest version, dead or alive. */
    int newest(String id) {
        return newest(MemorySegment.ofArray(id.getBytes(StandardCharsets.UTF_8)));
    }

    int previous(int slot) {
        return (int) links.get(slot) - 1;
    }

    long zoneMinimum(int zone) {
        return zoneMinima.get(zone);
    }

    long zoneMaximum(int zone) {
        return zoneMaxima.get(zone);
    }

    int slots() {
        return slots;
    }

    int live() {
        return live;
    }

    long columnBytes() {
        return Stream.of(keys, origins, addresses, ends, links, hashes)
                        .mapToLong(LongColumn::bytes)
                        .sum()
                + newest.bytes();
    }

    int append(Row row) {
        byte[][] fields = {row.payload(), row.id().getBytes(StandardCharsets.UTF_8), row.metadata()};
        long address = pages.allocate(HEADER_BYTES + fields[0].length + fields[1].length + fields[2].length);
        MemorySegment page = pages.segment(address);
        long at = Pages.offset(address) + HEADER_BYTES;
        for (int i = 0; i < fields.length; i++) {
            page.set(Decoder.INT, Pages.offset(address) + (long) i * Integer.BYTES, fields[i].length);
            MemorySegment.copy(fields[i], 0, page, ValueLayout.JAVA_BYTE, at, fields[i].length);
            at += fields[i].length;
        }
        return adopt(row.key(), row.origin(), address);
    }

    /** Gives the next slot to a record that is already in the pages. */
    int adopt(long key, long origin, long address) {
        int slot = slots;
        MemorySegment id = field(address, 1);
        int previous = newest(id);
        keys.set(slot, key);
        origins.set(slot, origin - key);
        addresses.set(slot, address);
        ends.set(slot, 0);
        links.set(slot, previous + 1L);
        long hash = Integer.toUnsignedLong(hash(id));
        hashes.set(slot / 2, slot % 2 == 0 ? hash : hashes.get(slot / 2) | hash << 32);
        int zone = slot >>> LongColumn.PAGE_SHIFT;
        boolean opensZone = zone << LongColumn.PAGE_SHIFT == slot;
        zoneMinima.set(zone, opensZone ? origin : Math.min(origin, zoneMinima.get(zone)));
        zoneMaxima.set(zone, opensZone ? origin : Math.max(origin, zoneMaxima.get(zone)));
        newest.put(slot, previous);
        slots++;
        live++;
        return slot;
    }

    void tombstone(int slot, long sequence) {
        ends.set(slot, sequence);
        live--;
    }

    private int newest(MemorySegment id) {
        int hash = hash(id);
        return newest.find(
                hash,
                slot -> idHash(slot) == hash && field(addresses.get(slot), 1).mismatch(id) < 0);
    }

    private int idHash(int slot) {
        return (int) (hashes.get(slot / 2) >>> (slot % 2 * 32));
    }

    private byte[] idBytes(int slot) {
        return field(addresses.get(slot), 1).toArray(ValueLayout.JAVA_BYTE);
    }

    private MemorySegment field(long address, int number) {
        MemorySegment page = pages.segment(address);
        long header = Pages.offset(address);
        long at = header + HEADER_BYTES;
        for (int i = 0; i < number; i++, header += Integer.BYTES) {
            at += page.get(Decoder.INT, header);
        }
        return page.asSlice(at, page.get(Decoder.INT, header));
    }

    private static int hash(MemorySegment id) {
        long hash = SEED;
        for (long at = 0; at < id.byteSize(); at++) {
            hash = Long.rotateLeft((hash ^ id.get(ValueLayout.JAVA_BYTE, at)) * 0x9E3779B97F4A7C15L, 29);
        }
        return SlotMap.mix(hash);
    }
}
