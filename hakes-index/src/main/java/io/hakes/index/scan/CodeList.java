package io.hakes.index.scan;

import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import java.util.function.IntFunction;

/**
 * A copy of some of an index's codes in one array, which a search scans whole. That needs no ranking of partitions and
 * misses none, and streams from memory. Any thread may extend it while others search.
 */
public final class CodeList {

    private volatile Partition codes = Partition.EMPTY;

    /** Adds the codes that it lacks. {@code slots} must start with the slots that it has, or be the start of those. */
    public void extend(CodePartitions index, int[] slots, IntFunction<byte[]> code) {
        if (codes.size() < slots.length) {
            synchronized (this) {
                Partition list = codes.size() == 0 ? Partition.withRoomFor(slots.length, index.wholeBlock) : codes;
                for (int i = list.size(); i < slots.length; i++) {
                    list = list.withRoom(index.wholeBlock);
                    list.add(slots[i], code.apply(slots[i]), index.wholeBlock);
                }
                codes = list;
            }
        }
    }

    /** As {@link CodePartitions#search}, among these codes alone. */
    public ScanResult search(
            CodePartitions index,
            SearchParameters search,
            ReducedQuery query,
            ScanPlan plan,
            int k,
            Eligible eligible) {
        index.requireFit(search);
        return Scanner.ofThisThread().search(index, codes, search, query.values(), plan, k, eligible);
    }
}
