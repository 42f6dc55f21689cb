package io.hakes.index.rows;

import io.hakes.index.file.FileFormat;
import io.hakes.index.segment.Page;
import io.hakes.index.segment.PayloadRef;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A table's pages by number, as its writer sees them, with the bytes of each that live rows use. It holds a reference
 * to every page. A number is used again once no segment refers to it; older snapshots have a copy of the numbering.
 * Guarded by the table.
 */
final class PageTable implements AutoCloseable {

    private static final int NONE = -1;

    /**
     * A page that has grown this far may be part of a bulk load. If the pages before it grew large, it takes their size
     * at once, which spares the zeroing and copying of the steps between.
     */
    private static final int BULK_BYTES = 2 << 20;

    private @Nullable Page[] pages = {};
    private long[] liveBytes = {};

    /** The numbers that have a page, or have been promised to a compaction. */
    private final BitSet taken = new BitSet();

    /** The pages that held garbage when an erasure began, and are still here. */
    private final BitSet condemned = new BitSet();

    /** Whether a metadata update must copy a payload out of such a page, and not share it. */
    private boolean condemnedClosed;

    /** The page that payloads are appended to, and the bytes used there. */
    private int open = NONE;

    private int used;

    /** The sizes of the last two pages to be sealed. A checkpoint cuts one of them short. */
    private int lastBytes;

    private int lastButOneBytes;

    private boolean changed;

    /** Copies a payload into the open page. {@code upcoming} is the room that the rest of its batch will need. */
    PayloadRef append(byte[] payload, long upcoming) {
        int room = Page.roomFor(payload.length);
        if (open != NONE && (long) used + room > Page.MAX_BYTES) {
            seal();
            grow(room, Page.MAX_BYTES);
        } else if (open == NONE || used + room > get(open).bytes()) {
            int recent = used < BULK_BYTES ? 0 : Math.max(lastBytes, lastButOneBytes);
            grow(room, Math.max(used + room + upcoming, Math.max(2L * used, recent)));
        }
        MemorySegment bytes = MemorySegment.ofArray(payload);
        int offset = get(open).put(used, bytes);
        used += room;
        return new PayloadRef(open, offset, payload.length, FileFormat.checksum(bytes));
    }

    /** Closes the open page to further payloads. */
    void seal() {
        if (open != NONE) {
            set(open, get(open).truncated(used));
            lastButOneBytes = lastBytes;
            lastBytes = used;
            open = NONE;
            used = 0;
        }
    }

    Page get(int number) {
        Page page = pages[number];
        if (page == null) {
            throw new IllegalArgumentException("there is no page " + number);
        }
        return page;
    }

    /** Returns a number for a page that is still to be {@link #set}, or else {@link #drop dropped}. */
    int reserve() {
        int number = taken.nextClearBit(0);
        taken.set(number);
        makeRoomFor(number);
        return number;
    }

    /** Takes over the caller's reference to a page, and gives up that to the one that had its number. */
    void set(int number, @Nullable Page page) {
        makeRoomFor(number);
        Page old = pages[number];
        pages[number] = page;
        taken.set(number, page != null);
        changed = true;
        if (old != null) {
            old.close();
        }
    }

    void drop(int number) {
        set(number, null);
        condemned.clear(number);
    }

    /** Notes which sealed pages an erasure must do away with. */
    void condemnThoseWithGarbage() {
        condemnedClosed = false;
        sealed().stream().filter(page -> get(page).bytes() > liveBytes[page]).forEach(condemned::set);
    }

    /** Returns those that are left, to which no new row may refer from now on. */
    BitSet closeCondemned() {
        condemnedClosed = true;
        return (BitSet) condemned.clone();
    }

    /** Tells whether a new row may use the payload of the row that it ends. */
    boolean mayShare(PayloadRef payload) {
        return !condemnedClosed || !condemned.get(payload.page());
    }

    /** Returns the numbers of the sealed pages. */
    BitSet sealed() {
        BitSet sealed = new BitSet();
        for (int number = 0; number < pages.length; number++) {
            sealed.set(number, pages[number] != null && number != open);
        }
        return sealed;
    }

    /** Notes that a live row has come to use a payload. */
    void use(PayloadRef payload) {
        Objects.checkFromIndexSize(
                payload.offset(), payload.length(), get(payload.page()).bytes());
        liveBytes[payload.page()] += payload.room();
    }

    /** Notes that a live row has ended, or has moved its payload elsewhere. */
    void disuse(PayloadRef payload) {
        liveBytes[payload.page()] -= payload.room();
    }

    long liveBytes(int number) {
        return liveBytes[number];
    }

    /** Tells whether a page has come, gone or moved since the last {@link #copy}. */
    boolean hasChanged() {
        return changed;
    }

    @Nullable
    Page[] copy() {
        changed = false;
        return pages.clone();
    }

    @Override
    public void close() {
        for (int number = 0; number < pages.length; number++) {
            drop(number);
        }
    }

    /** Moves the open page to more memory, or opens one. Snapshots go on reading the memory that it had. */
    private void grow(int room, long wanted) {
        Page larger = Page.allocate((int) Math.max(room, Math.min(Page.MAX_BYTES, wanted)));
        if (open == NONE) {
            open = reserve();
        } else {
            MemorySegment.copy(get(open).memory(), 0, larger.memory(), 0, used);
        }
        set(open, larger);
    }

    private void makeRoomFor(int number) {
        if (number >= pages.length) {
            pages = Arrays.copyOf(pages, number + 1);
            liveBytes = Arrays.copyOf(liveBytes, number + 1);
        }
    }
}
