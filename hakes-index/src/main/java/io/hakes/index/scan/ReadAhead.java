package io.hakes.index.scan;

import java.util.Arrays;

/**
 * Brings partitions into the cache before they are scanned. Scratch space.
 *
 * <p>A partition is too short for the processor to learn its stream, and Java cannot ask for a prefetch. So several are
 * read in step, a byte of each cache line, which keeps many misses under way at once.
 */
final class ReadAhead {
    static final int MOST_PARTITIONS = 16;
    private static final int CACHE_LINE = 64;
    /** Beyond this the processor has found the stream by itself, and the cache would overflow. */
    private static final int MOST_BYTES = 24 << 10;

    private final Partition[] waiting = new Partition[MOST_PARTITIONS];
    private final byte[][] codes = new byte[MOST_PARTITIONS][];
    private int next;
    private int count;

    /** Keeps the compiler from dropping the reads. */
    @SuppressWarnings("unused")
    private int touched;

    boolean isEmpty() {
        return next == count;
    }

    /** Fetches so many partitions from a step of the order on. One that has no eligible slot is left as if empty. */
    void fill(CodePartitions partitions, PartitionOrder order, int step, int newCount, Eligible eligible) {
        next = 0;
        count = newCount;
        for (int i = 0; i < count; i++) {
            waiting[i] = partitions.partition(order.partition(step + i));
        }
        for (int i = 0; eligible.matches() != null && i < count; i++) {
            waiting[i] = waiting[i].holdsAny(eligible) ? waiting[i] : Partition.EMPTY;
        }
        if (partitions.readAhead) {
            read();
        }
    }

    Partition next() {
        return waiting[next++];
    }

    /** Lets go of the partitions. */
    void clear() {
        next = count = 0;
        Arrays.fill(waiting, Partition.EMPTY);
        Arrays.fill(codes, Partition.EMPTY.codes);
    }

    private void read() {
        int longest = 0;
        for (int i = 0; i < count; i++) {
            codes[i] = waiting[i].codes;
            longest = Math.max(longest, codes[i].length);
        }
        int sum = 0;
        for (int at = CACHE_LINE; at < Math.min(longest, MOST_BYTES); at += CACHE_LINE) {
            for (int i = 0; i < count; i++) {
                sum += at < codes[i].length ? codes[i][at] : 0;
            }
        }
        touched = sum;
    }
}
