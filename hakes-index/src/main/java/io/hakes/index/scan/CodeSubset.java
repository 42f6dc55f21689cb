package io.hakes.index.scan;

import io.hakes.index.kernel.CodeBlock;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A copy of some of an index's codes, so that a search among them fetches no others. A small subset is one list, which
 * is scanned whole and needs no ranking of partitions. A large one is sorted into the index's partitions, and scanned
 * as far as the index's own rule says. Searches make the copy as they need it, on any thread.
 */
public final class CodeSubset {
    /** Up to this many codes stream from memory in less time than it takes to rank and fetch sparse partitions. */
    static final int LONGEST_LIST = 1 << 16;

    private volatile Partition list = Partition.EMPTY;
    private volatile @Nullable CodePartitions partitioned;

    /**
     * The codes that the subset is to hold.
     *
     * @param index the index that they belong to
     * @param slots those of an earlier search followed by newer ones, or the start of those of an earlier search
     * @param code gives the code of a slot
     */
    public record Source(CodePartitions index, int[] slots, IntFunction<byte[]> code) {}

    /** As {@link CodePartitions#search}, among these codes alone. */
    public ScanResult search(
            Source source, SearchParameters search, ReducedQuery query, ScanPlan plan, int k, IntPredicate accept) {
        // Only a measured reach makes a scan go further where the partitions are sparser than the index's.
        if (source.slots.length > LONGEST_LIST && plan.rule() instanceof ScanRule rule && rule.calibrated()) {
            return asPartitions(source).search(search, query, plan, k, Eligible.most(accept));
        }
        source.index.requireFit(search);
        return Scanner.ofThisThread()
                .searchList(source.index, asList(source), search, query.values(), plan, k, Eligible.most(accept));
    }

    private Partition asList(Source source) {
        int[] slots = source.slots;
        if (list.size() < slots.length) {
            synchronized (this) {
                CodeBlock whole = source.index.wholeBlock;
                Partition longer = list.size() == 0 ? Partition.withRoomFor(slots.length, whole) : list;
                for (int i = longer.size(); i < slots.length; i++) {
                    longer = longer.withRoom(whole);
                    longer.add(slots[i], source.code.apply(slots[i]), whole);
                }
                list = longer;
            }
        }
        return list;
    }

    private CodePartitions asPartitions(Source source) {
        int[] slots = source.slots;
        if (partitioned instanceof CodePartitions known && known.size() >= slots.length) {
            return known;
        }
        synchronized (this) {
            CodePartitions codes =
                    partitioned instanceof CodePartitions known ? known : new CodePartitions(source.index.parameters);
            for (int i = codes.size(); i < slots.length; i++) {
                codes.appendAt(slots[i], source.code.apply(slots[i]));
            }
            partitioned = codes;
            return codes;
        }
    }
}
