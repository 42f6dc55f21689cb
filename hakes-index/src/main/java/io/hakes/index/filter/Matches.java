package io.hakes.index.filter;

import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.Eligible;
import io.hakes.index.text.TermVector;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The live rows of a snapshot that pass a filter. */
public final class Matches implements IntPredicate {
    private final Snapshot<FilterIndex> snapshot;
    /** One bit a slot, dead ones included; null when there is no filter. */
    private final long @Nullable [] bits;

    /** How many of the bits are set. */
    private final int passing;

    public Matches(Snapshot<FilterIndex> snapshot, @Nullable MetadataFilter filter) {
        this.snapshot = snapshot;
        bits = filter == null ? null : bitsOf(snapshot, filter);
        passing = bits == null ? snapshot.slots() : countBits(bits);
    }

    /** Returns a bit for each slot that passes a filter. Dead rows are included. */
    public static long[] bitsOf(Snapshot<FilterIndex> snapshot, MetadataFilter filter) {
        if (filter instanceof MetadataFilter.Tenant(String tenant, MetadataFilter condition)) {
            long[] passing = condition.isTriviallyTrue() ? null : bitsOf(snapshot, condition);
            long[] own = new long[Math.ceilDiv(snapshot.slots(), Long.SIZE)];
            for (int slot : slotsOf(snapshot, tenant)) {
                own[slot >>> 6] |= (1L << slot) & (passing == null ? -1 : passing[slot >>> 6]);
            }
            return own;
        }
        return snapshot.rows().metadataIndex(snapshot.slots()).matching(filter, words -> {
            TermVector terms = snapshot.index().analyzer().ofQuery(words);
            return snapshot.textIndex().havingAll(terms);
        });
    }

    /** Returns a tenant's slots in order, dead ones included. The array is shared, and must not be changed. */
    public static int[] slotsOf(Snapshot<FilterIndex> snapshot, String tenant) {
        return snapshot.index().tenants().find(snapshot, tenant).slots();
    }

    @Override
    public boolean test(int slot) {
        return slot < snapshot.slots()
                && (bits == null || (bits[slot >>> 6] & (1L << slot)) != 0)
                && snapshot.isLive(slot);
    }

    /** {@code accept} must let the same slots through as this does. */
    Eligible eligible(IntPredicate accept) {
        return new Eligible(accept, bits, passing);
    }

    public int count() {
        return bits == null ? snapshot.live() : snapshot.isAllLive() ? atMost() : (int) slots().count();
    }

    /** Returns a quick upper bound on {@link #count}. */
    int atMost() {
        return bits == null ? snapshot.liveAtMost() : Math.min(passing, snapshot.liveAtMost());
    }

    public IntStream slots() {
        return (bits == null ? IntStream.range(0, snapshot.slots()) : BitSet.valueOf(bits).stream())
                .filter(snapshot::isLive);
    }

    private static int countBits(long[] bits) {
        int count = 0;
        for (long word : bits) {
            count += Long.bitCount(word);
        }
        return count;
    }
}
