package io.hakes.index.scan;

import java.util.function.BiPredicate;

/**
 * Brings partitions into the cache before they are scanned.
 *
 * <p>A partition is too short for the processor to learn its stream, and Java cannot ask for a prefetch. So several are
 * read in step, a byte of each cache line, which keeps many misses under way at once. Each scan makes its own.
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

    /** Lines up so many partitions from a step of the order on. */
    void lineUp(CodePartitions partitions, PartitionOrder order, int step, int newCount) {
        next = 0;
        count = newCount;
        for (int i = 0; i < count; i++) {
            waiting[i] = partitions.partition(order.partition(step + i));
        }
    }

    /** Leaves each waiting partition that fails a test as if it were empty. The test is given its place in the line. */
    void retain(BiPredicate<Partition, Integer> test) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += waiting[i].touchSlots();
        }
        touched = sum;
        for (int i = 0; i < count; i++) {
            waiting[i] = test.test(waiting[i], i) ? waiting[i] : Partition.EMPTY;
        }
    }

    Partition next() {
        return waiting[next++];
    }

    /** Fetches the codes of the waiting partitions. */
    void read() {
        int longest = 0;
        int streams = 0;
        for (int i = 0; i < count; i++) {
            codes[streams] = waiting[i].codes;
            longest = Math.max(longest, codes[streams].length);
            streams += waiting[i] == Partition.EMPTY ? 0 : 1;
        }
        int sum = 0;
        for (int at = CACHE_LINE; at < Math.min(longest, MOST_BYTES); at += CACHE_LINE) {
            for (int i = 0; i < streams; i++) {
                sum += at < codes[i].length ? codes[i][at] : 0;
            }
        }
        touched = sum;
    }
}
