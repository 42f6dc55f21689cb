package io.hakes.index.filter;

import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.CodeSubset;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.scan.ScanResult;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the candidates of a search within one tenant, at a cost that follows the tenant's size and not the table's. A
 * small tenant's points are all candidates. A larger one's codes are copied into a {@link CodeSubset}, since in the
 * table's partitions they lie far apart. A very large one's are dense enough there to be searched as any filter is.
 */
final class TenantSearch {

    /** Scoring this many points exactly costs about as much as the rest of a request. */
    private static final int ALWAYS_EXACT = 1024;

    private static final int EXACT_PER_CANDIDATE = 8;

    /** Bounds the heap of one tenant's copy, and the time that its first search takes to make it. */
    private static final int LARGEST_COPY = 1 << 17;

    private TenantSearch() {}

    /** As {@link FilterTable#search}, but returns null for a tenant that is best searched through the partitions. */
    static @Nullable Candidates run(
            Snapshot<FilterIndex> snapshot,
            SearchParameters parameters,
            ReducedQuery query,
            ScanPlan plan,
            int k,
            MetadataFilter.Tenant filter,
            int most) {
        TenantIndex.TenantRows tenant = snapshot.index().tenants().find(snapshot, filter.name());
        int[] slots = tenant.slots();
        if (slots.length > LARGEST_COPY) {
            return null;
        }
        Matches matches = filter.condition().isTriviallyTrue() ? null : new Matches(snapshot, filter);
        IntPredicate accept = matches == null ? snapshot::isLive : matches;
        int count = matches == null ? slots.length : matches.atMost();
        if (count
                <= Math.max(
                        ALWAYS_EXACT,
                        (long) EXACT_PER_CANDIDATE * Math.max(k, plan.tuning().candidates()))) {
            return new Candidates(
                    Arrays.stream(slots).filter(accept).limit(most).toArray(), 0, 0, false);
        }
        CodeSubset.Source source = new CodeSubset.Source(
                snapshot.index().codes(snapshot.rows()), slots, slot -> FilterTable.code(snapshot, slot));
        ScanResult found = tenant.codes().search(source, parameters, query, plan, k, accept);
        return new Candidates(found.slots(), found.partitionsScanned(), found.codesScanned(), false);
    }
}
