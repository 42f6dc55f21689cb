package io.hakes.index.search;

import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.Matches;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.ValueCounts;
import io.hakes.index.rows.Snapshot;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the most frequent values of a key, exactly, from pages of {@link ValueCounts}. Each table gives its values in
 * order, so they can be added up and let go of a page at a time. For one thread at a time.
 */
public final class FacetCollector {

    /** A string, a number or a boolean, and how many points have it. */
    public record Facet(Object value, long count) {}

    private record Counted(byte[] value, long count) {}

    private static final Comparator<Counted> MOST_FREQUENT_FIRST =
            Comparator.comparingLong(Counted::count).reversed().thenComparing(Counted::value, Arrays::compareUnsigned);

    private final int limit;
    private final PriorityQueue<Counted> best = new PriorityQueue<>(MOST_FREQUENT_FIRST.reversed());
    private byte[] after = {};
    private boolean done;
    private long bytes;

    public FacetCollector(int limit) {
        this.limit = limit;
    }

    /** Counts one table's next page. */
    public static ValueCounts count(
            Snapshot<FilterIndex> snapshot, @Nullable MetadataFilter filter, String key, byte[] after) {
        return snapshot.rows().metadataIndex(snapshot.slots()).countValues(key, new Matches(snapshot, filter), after);
    }

    /** Returns the value after which the next pages start. */
    public byte[] after() {
        return after;
    }

    public boolean isDone() {
        return done;
    }

    /** Returns the size of the values that it holds. */
    public long bytes() {
        return bytes;
    }

    /** Takes the next page of every table, as far as all of them reach. */
    public void add(List<ValueCounts> pages) {
        Optional<byte[]> reach = pages.stream()
                .filter(page -> !page.last())
                .map(page -> page.values().getLast())
                .min(Arrays::compareUnsigned);
        NavigableMap<byte[], Long> sums = new TreeMap<>(Arrays::compareUnsigned);
        for (ValueCounts page : pages) {
            for (int i = 0; i < page.counts().length; i++) {
                sums.merge(page.values().get(i), (long) page.counts()[i], Long::sum);
            }
        }
        reach.map(last -> sums.headMap(last, true)).orElse(sums).forEach(this::offer);
        after = reach.orElse(after);
        done = reach.isEmpty();
    }

    /** Returns the most frequent first, and ties in the order of their values. */
    public List<Facet> facets() {
        return best.stream()
                .sorted(MOST_FREQUENT_FIRST)
                .map(each -> new Facet(ValueCounts.scalarOf(each.value()), each.count()))
                .toList();
    }

    private void offer(byte[] value, long count) {
        // Values come in order, so a tie never displaces one that is in.
        if (best.size() < limit || count > best.element().count()) {
            best.add(new Counted(value, count));
            bytes += value.length;
        }
        if (best.size() > limit) {
            bytes -= best.remove().value().length;
        }
    }
}
