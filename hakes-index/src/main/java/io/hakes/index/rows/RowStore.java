package io.hakes.index.rows;

import static java.util.Objects.requireNonNull;

import io.hakes.index.metadata.MetadataReader;
import io.hakes.index.segment.Expiry;
import io.hakes.index.segment.Lifetime;
import io.hakes.index.segment.MappedFile;
import io.hakes.index.segment.Page;
import io.hakes.index.segment.PayloadRef;
import io.hakes.index.segment.ReferenceCount;
import io.hakes.index.segment.Rows;
import io.hakes.index.segment.Segment;
import io.hakes.index.segment.SegmentRow;
import io.hakes.index.segment.ZoneMap;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One arrangement of a table's segments and pages, with the rows numbered through as <em>slots</em>, in the order in
 * which they were written. A table gets a new store whenever a segment or a page comes, goes or moves. A store keeps
 * all of its own alive, so a search counts one reference and not one for each file.
 *
 * <p>Any thread may read the slots of a {@link Snapshot} that it holds.
 */
public final class RowStore {

    private static final int STRIDE_SHIFT = 12;

    /** Visits a row, which is {@code row} in its segment and {@code slot} in the table. */
    @FunctionalInterface
    interface Visitor {
        void visit(Rows segment, int row, int slot);
    }

    final ReferenceCount references = new ReferenceCount(this::free);

    private final Segment[] segments;
    private final @Nullable Page[] pages;

    /** The first slot of each segment, and then a number above every slot. */
    private final int[] firstSlots;

    /** The segment of every 4,096th slot, up to the start of the last segment. */
    private final int[] strides;

    /** Takes over the array of pages, which has null for a number that is not in use. */
    RowStore(List<Segment> segments, @Nullable Page[] pages) {
        this.segments = segments.toArray(Segment[]::new);
        this.pages = pages;
        int count = this.segments.length;
        firstSlots = new int[count + 1];
        for (int i = 1; i < count; i++) {
            firstSlots[i] = Math.addExact(firstSlots[i - 1], this.segments[i - 1].size());
        }
        strides = new int[count == 0 ? 0 : (firstSlots[count - 1] >>> STRIDE_SHIFT) + 1];
        firstSlots[count] = Integer.MAX_VALUE;
        for (int stride = 0, i = 0; stride < strides.length; stride++) {
            while (firstSlots[i + 1] <= stride << STRIDE_SHIFT) {
                i++;
            }
            strides[stride] = i;
        }
        segments.forEach(Segment::retain);
        pages().forEach(Page::retain);
    }

    public long key(int slot) {
        int i = segmentOf(slot);
        return segments[i].rows().key(slot - firstSlots[i]);
    }

    public long origin(int slot) {
        int i = segmentOf(slot);
        return segments[i].rows().origin(slot - firstSlots[i]);
    }

    public Lifetime lifetime(int slot) {
        int i = segmentOf(slot);
        return new Lifetime(segments[i].rows().lifetime(slot - firstSlots[i]));
    }

    /**
     * Returns the memory that holds the row's payload, at {@link #payloadOffset}.
     *
     * @throws java.io.UncheckedIOException if the page has yet to be verified, and this payload is damaged
     */
    public MemorySegment payloadMemory(int slot) {
        int i = segmentOf(slot);
        return verifiedMemory(slot, page(segments[i].rows().page(slot - firstSlots[i])));
    }

    /** Puts {@link #payloadMemory} and {@link #payloadOffset} at a place of two arrays, and finds the row only once. */
    public void locatePayload(int slot, MemorySegment[] memories, long[] offsets, int place) {
        int i = segmentOf(slot);
        Rows rows = segments[i].rows();
        memories[place] = verifiedMemory(slot, page(rows.page(slot - firstSlots[i])));
        offsets[place] = rows.offset(slot - firstSlots[i]);
    }

    /**
     * As {@link #locatePayload}, for the first {@code count} of some slots that are in order. The rows of a segment are
     * first read in a loop so short that many of their cache misses overlap.
     */
    public void locatePayloads(int[] slots, int count, MemorySegment[] memories, long[] offsets) {
        for (int from = 0, to = 0; from < count; from = to) {
            int i = segmentOf(slots[from]);
            Rows rows = segments[i].rows();
            int first = firstSlots[i];
            for (int end = firstSlots[i + 1]; to < count && slots[to] < end; to++) {
                offsets[to] = rows.offset(slots[to] - first);
            }
            for (int n = from; n < to; n++) {
                memories[n] = verifiedMemory(slots[n], page(rows.page(slots[n] - first)));
            }
        }
    }

    private MemorySegment verifiedMemory(int slot, Page page) {
        if (!page.isVerified()) {
            page.verify(payloadRef(slot));
        }
        return page.memory();
    }

    /**
     * Throws an {@link java.io.UncheckedIOException} if a stored payload has been damaged, even since its page was
     * verified.
     */
    public void verifyPayload(int slot) {
        PayloadRef payload = payloadRef(slot);
        page(payload.page()).verify(payload);
    }

    public long payloadOffset(int slot) {
        int i = segmentOf(slot);
        return segments[i].rows().offset(slot - firstSlots[i]);
    }

    public MemorySegment payload(int slot) {
        PayloadRef payload = payloadRef(slot);
        return payloadMemory(slot).asSlice(payload.offset(), payload.length());
    }

    public String id(int slot) {
        return new String(idBytes(slot), StandardCharsets.UTF_8);
    }

    /** Returns the id in UTF-8. */
    public byte[] idBytes(int slot) {
        int i = segmentOf(slot);
        return segments[i].rows().id(slot - firstSlots[i]);
    }

    /**
     * Returns the ids of scattered rows. Each takes two cache misses, the second at an address that the first gives, so
     * all rows take each step together, and their misses overlap.
     */
    public byte[][] idBytes(int[] slots) {
        Rows[] holders = new Rows[slots.length];
        int[] starts = new int[slots.length];
        for (int n = 0; n < slots.length; n++) {
            int i = segmentOf(slots[n]);
            holders[n] = segments[i].rows();
            starts[n] = holders[n].textStart(slots[n] - firstSlots[i]);
        }
        int[] lengths = new int[slots.length];
        for (int n = 0; n < slots.length; n++) {
            lengths[n] = holders[n].idLengthAt(starts[n]);
        }
        byte[][] ids = new byte[slots.length][];
        for (int n = 0; n < slots.length; n++) {
            ids[n] = holders[n].idAt(starts[n], lengths[n]);
        }
        return ids;
    }

    /** Orders two rows by id, in code points. */
    public int compareIds(int slot, int other) {
        return Arrays.compareUnsigned(idBytes(slot), idBytes(other));
    }

    public byte[] metadata(int slot) {
        int i = segmentOf(slot);
        return segments[i].rows().metadata(slot - firstSlots[i]);
    }

    /** Returns the metadata index of the first {@code slots}. Dead rows are included. */
    public MetadataReader metadataIndex(int slots) {
        List<MetadataReader.Part> parts = new ArrayList<>(segments.length);
        for (int i = 0; i < segments.length && firstSlots[i] < slots; i++) {
            Segment segment = segments[i];
            parts.add(new MetadataReader.Part(
                    requireNonNull(segment.metadata(), "this table does not index metadata"),
                    segment.ids().of(segment.rows(), Math.min(slots, firstSlots[i + 1]) - firstSlots[i])));
        }
        return new MetadataReader(parts, slots);
    }

    /**
     * Returns, in order, the slots from {@code from} up to {@code to} whose id is in a range. Dead rows are included.
     */
    public int[] slotsWithIdIn(byte[] low, byte[] high, int from, int to) {
        IntStream.Builder found = IntStream.builder();
        for (int i = from < to ? segmentOf(from) : segments.length; i < segments.length && firstSlots[i] < to; i++) {
            int first = firstSlots[i];
            int size = Math.min(to, firstSlots[i + 1]) - first;
            segments[i]
                    .ids()
                    .of(segments[i].rows(), size)
                    .forEachWithin(low, high, Math.max(0, from - first), size, row -> found.add(first + row));
        }
        int[] slots = found.build().toArray();
        Arrays.sort(slots);
        return slots;
    }

    /** Returns the lowest id that is not below a bound, among at least the first {@code slots}, dead or alive. */
    public byte @Nullable [] firstIdFrom(byte[] low, int slots) {
        byte[] lowest = null;
        for (int i = 0; i < segments.length && firstSlots[i] < slots; i++) {
            byte[] id = segments[i]
                    .ids()
                    .firstFrom(segments[i].rows(), Math.min(slots, firstSlots[i + 1]) - firstSlots[i], low);
            lowest = id != null && (lowest == null || Arrays.compareUnsigned(id, lowest) < 0) ? id : lowest;
        }
        return lowest;
    }

    /** Returns, in order, the slots that the sealed segments list in a partition. Dead rows are included. */
    public int[] slotsIn(int partition) {
        IntStream.Builder slots = IntStream.builder();
        for (int i = 0; i < segments.length; i++) {
            int first = firstSlots[i];
            segments[i].partitions().forEachRow(partition, row -> slots.add(first + row));
        }
        return slots.build().toArray();
    }

    /** Returns the files that rows and payloads are mapped from. */
    public List<MappedFile> files() {
        return Stream.concat(Arrays.stream(segments).map(Segment::file), pages().map(Page::file))
                .filter(Objects::nonNull)
                .toList();
    }

    boolean hasId(int slot, byte[] id) {
        return Arrays.equals(idBytes(slot), id);
    }

    SegmentRow row(int slot) {
        int i = segmentOf(slot);
        return segments[i].rows().get(slot - firstSlots[i]);
    }

    PayloadRef payloadRef(int slot) {
        int i = segmentOf(slot);
        return segments[i].rows().payload(slot - firstSlots[i]);
    }

    /** Returns the sequence number that ended the row, or {@link Long#MAX_VALUE} while it lives. */
    long end(int slot) {
        int i = segmentOf(slot);
        return segments[i].tombstones().end(slot - firstSlots[i]);
    }

    /** Tells whether a row has expired. Its record is read only if its segment has such rows. */
    boolean hasExpired(int slot, Expiry expiry) {
        int i = segmentOf(slot);
        return expiry.endsAny(segments[i].zones().lifetimes())
                && expiry.ends(segments[i].rows().lifetime(slot - firstSlots[i]));
    }

    /** Tells whether any row has expired, dead or alive. */
    boolean hasAnyExpired(Expiry expiry) {
        for (Segment segment : segments) {
            if (expiry.endsAny(segment.zones().lifetimes())) {
                return true;
            }
        }
        return false;
    }

    /** Visits those of the first {@code slots}, dead or alive, whose zone passes a test when the visit reaches it. */
    void forEachInZones(int slots, Predicate<ZoneMap.Zone> test, Visitor visitor) {
        for (int i = 0; i < segments.length; i++) {
            int first = firstSlots[i];
            int rows = Math.min(slots, firstSlots[i + 1]) - first;
            for (int start = 0; start < rows; start += ZoneMap.ROWS) {
                if (test.test(segments[i].zones().zoneOf(start))) {
                    for (int row = start; row < Math.min(rows, start + ZoneMap.ROWS); row++) {
                        visitor.visit(segments[i].rows(), row, first + row);
                    }
                }
            }
        }
    }

    /** Visits those of the first {@code slots} that no write has ended. For the table's writer. */
    void forEachLive(int slots, Visitor visitor) {
        for (int i = 0; i < segments.length; i++) {
            Segment segment = segments[i];
            int first = firstSlots[i];
            boolean allLive = segment.tombstones().count() == 0;
            for (int row = 0, rows = Math.min(slots, firstSlots[i + 1]) - first; row < rows; row++) {
                if (allLive || segment.tombstones().end(row) == Long.MAX_VALUE) {
                    visitor.visit(segment.rows(), row, first + row);
                }
            }
        }
    }

    int segmentOf(int slot) {
        int i = strides[Math.min(slot >>> STRIDE_SHIFT, strides.length - 1)];
        while (slot >= firstSlots[i + 1]) {
            i++;
        }
        return i;
    }

    List<Segment> segments() {
        return Arrays.asList(segments);
    }

    /** Returns the first slot of a segment. For the one after the last, that is above every slot. */
    int firstSlot(int segment) {
        return firstSlots[segment];
    }

    Page page(int number) {
        return requireNonNull(pages[number]);
    }

    /** Returns the pages by number, with null where a number is not in use. */
    List<@Nullable Page> pagesByNumber() {
        return Arrays.asList(pages);
    }

    Stream<Page> pages() {
        return Arrays.stream(pages).filter(Objects::nonNull);
    }

    private void free() {
        segments().forEach(Segment::close);
        pages().forEach(Page::close);
    }
}
