package io.hakes.index.segment;

import io.hakes.index.file.Ints;
import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * Which rows of a segment are in each partition. A scan does not read this: it only lets the table's one list of codes
 * for a partition be put together when that is first needed.
 *
 * @param entries sorted; each is a partition in its upper 16 bits, less 32,768, and a row in its lower 16
 */
public record PartitionLists(Ints entries) {

    static final PartitionLists EMPTY = new PartitionLists(Ints.EMPTY);

    static int entry(int partition, int row) {
        if (partition >>> Character.SIZE != 0) {
            throw new IllegalArgumentException("a code names partition " + partition);
        }
        return (partition << Character.SIZE | row) ^ Integer.MIN_VALUE;
    }

    /** Sorts the entries, which it takes over. */
    static PartitionLists of(int[] entries) {
        Arrays.sort(entries);
        return new PartitionLists(Ints.of(entries));
    }

    /** Passes on the rows of a partition, in order. */
    public void forEachRow(int partition, IntConsumer action) {
        int first = entry(partition, 0);
        int low = 0;
        int high = entries.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (entries.get(middle) < first) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        for (int i = low; i < entries.size() && (entries.get(i) ^ first) >>> Character.SIZE == 0; i++) {
            action.accept(entries.get(i) & Character.MAX_VALUE);
        }
    }
}
