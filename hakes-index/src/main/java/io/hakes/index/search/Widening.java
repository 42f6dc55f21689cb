package io.hakes.index.search;

import io.hakes.index.Tuning;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a search is repeated with more candidates. It is asked when a filter has left only points far from
 * the query. Such points score much alike, so the codes may have ranked them badly, and the exact scores show whether
 * they did.
 */
public final class Widening {
    /**
     * Each round has this many times the candidates of the last. Rounds end, at the latest, when every match is one.
     */
    private static final int GROWTH = 4;

    private Widening() {}

    /**
     * Returns the tuning of another round, or null if this one had enough candidates. Where codes rank well, the hits
     * come from the front of the candidates. If a fifth of them come from the back half, about as many again are in the
     * ranks that were cut off.
     *
     * @param candidates the row keys that each filter group handed on, in the order of their codes' scores
     * @param hits the row keys that won
     */
    public static @Nullable Tuning next(int partitionsScanned, List<long[]> candidates, long[] hits) {
        long[] sorted = hits.clone();
        Arrays.sort(sorted);
        long late = candidates.stream()
                .flatMapToLong(keys -> Arrays.stream(keys, keys.length / 2, keys.length))
                .filter(key -> Arrays.binarySearch(sorted, key) >= 0)
                .count();
        if (late == 0 || 5 * late < hits.length) {
            return null;
        }
        long most = candidates.stream().mapToLong(keys -> keys.length).max().orElse(1);
        return Tuning.of(Math.max(1, partitionsScanned), Math.clamp(GROWTH * most, 1, Integer.MAX_VALUE));
    }
}
