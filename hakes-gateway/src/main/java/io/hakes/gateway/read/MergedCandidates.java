package io.hakes.gateway.read;

import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.StoredPoint;
import io.hakes.index.Tuning;
import io.hakes.index.search.Widening;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The candidates of one search, collected from every filter group that responded, for the refine stage to score.
 *
 * @param groups the candidates of each group
 * @param everything whether every live row is a candidate, as in an exact search with no metadata filter
 * @param farFromQuery whether a metadata filter left only points far from the query, which codes may rank badly
 * @param partitionsScanned the most that any group scanned
 * @param codesScanned the total over all groups
 */
record MergedCandidates(
        List<FilterCall.Rows> groups,
        boolean everything,
        boolean farFromQuery,
        int partitionsScanned,
        long codesScanned) {

    static MergedCandidates of(List<FilterCall.Found> found, int search) {
        List<FilterCall.Rows> groups = new ArrayList<>(found.size());
        int partitions = 0;
        long codes = 0;
        boolean far = false;
        for (FilterCall.Found group : found) {
            if (group.candidates().get(search) instanceof FilterCall.Rows rows) {
                groups.add(rows);
            }
            partitions = Math.max(partitions, group.partitionsScanned()[search]);
            codes += group.codesScanned()[search];
            far |= Arrays.binarySearch(group.far(), search) >= 0;
        }
        boolean everything = groups.size() < found.size();
        return new MergedCandidates(groups, everything, far && !everything, partitions, codes);
    }

    int size() {
        return size(groups);
    }

    /** Returns the row keys of the candidates on a shard, or null if all its rows are candidates. */
    long @Nullable [] keysOn(int shard) {
        return everything ? null : keysOn(groups, shard);
    }

    static long[] keysOn(List<FilterCall.Rows> groups, int shard) {
        long[] keys = new long[size(groups)];
        int count = 0;
        for (FilterCall.Rows rows : groups) {
            for (int i = 0; i < rows.keys().length; i++) {
                if (rows.shards()[i] == shard) {
                    keys[count++] = rows.keys()[i];
                }
            }
        }
        return Arrays.copyOf(keys, count);
    }

    /** Returns the tuning for a wider search if the hits suggest that better points were missed, and otherwise null. */
    @Nullable
    Tuning widened(List<StoredPoint> hits) {
        return farFromQuery
                ? Widening.next(
                        partitionsScanned,
                        groups.stream().map(FilterCall.Rows::keys).toList(),
                        hits.stream().mapToLong(StoredPoint::key).toArray())
                : null;
    }

    private static int size(List<FilterCall.Rows> groups) {
        int size = 0;
        for (FilterCall.Rows rows : groups) {
            size += rows.keys().length;
        }
        return size;
    }
}
