package io.hakes.index.search;

import io.hakes.index.Tuning;
import io.hakes.index.filter.Candidates;
import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.filter.Matches;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.rows.RowStore;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.task.YieldPoint;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The filter stage of a search, with a limit on how many candidates it lists at once. A scan that finds more than the
 * limit becomes an exact search. That finds all that the scan would have, and its candidates can be listed a slice at a
 * time, since they follow from the filter alone.
 *
 * @param snapshot the rows to choose from; the caller keeps it open
 * @param limit the most candidates in one list
 */
public record CandidateSelector(Snapshot<FilterIndex> snapshot, int limit) {
    /** The usual limit: 3 MB of keys and shard numbers. */
    public static final int LIMIT = 1 << 18;

    /** Slices differ in size by chance, so they are planned to be this full. */
    private static final double SLICE_FILL = 0.9;

    /** Selects every match. */
    public Selection exact(@Nullable MetadataFilter filter) {
        return allMatches(filter, 0);
    }

    /** Selects the matches whose codes score best: at least {@code k}, or all if there are fewer. */
    public Selection scan(
            SearchParameters parameters, ReducedQuery query, ScanPlan plan, int k, @Nullable MetadataFilter filter) {
        // One more than the limit is enough to tell that it has been passed.
        Tuning tuning = plan.tuning();
        ScanPlan capped = tuning.candidates() <= limit
                ? plan
                : new ScanPlan(
                        Tuning.of(tuning.nprobe(), limit + 1).withEarlyTermination(tuning.earlyTermination()),
                        plan.rule());
        Candidates found =
                FilterTable.search(snapshot, parameters, query, capped, Math.min(k, limit + 1), filter, limit + 1);
        return found.slots().length <= limit ? new Selection.Listed(found) : allMatches(filter, found.codesScanned());
    }

    /**
     * Returns the slots of one slice of the rows that were live, and matched, at sequence number {@code at}. A row's
     * key decides its slice, so every replica cuts alike, whatever it has been written or has compacted since.
     *
     * @param at between the snapshot's horizon and its sequence number
     */
    public static int[] slice(Snapshot<FilterIndex> snapshot, MetadataFilter filter, long at, int slice, int slices) {
        YieldPoint.reach();
        RowStore rows = snapshot.rows();
        return BitSet.valueOf(Matches.bitsOf(snapshot, filter)).stream()
                .filter(slot ->
                        Math.floorMod(SlotMap.mix(rows.key(slot)), slices) == slice && snapshot.wasLive(slot, at))
                .toArray();
    }

    private Selection allMatches(@Nullable MetadataFilter filter, long codesScanned) {
        if (filter == null) {
            return new Selection.Everything(codesScanned);
        }
        YieldPoint.reach();
        Matches matches = new Matches(snapshot, filter);
        int count = matches.count();
        return count <= limit
                ? new Selection.Listed(new Candidates(matches.slots().toArray(), 0, codesScanned, false))
                : new Selection.Sliced((int) Math.ceil(count / (SLICE_FILL * limit)), codesScanned);
    }
}
