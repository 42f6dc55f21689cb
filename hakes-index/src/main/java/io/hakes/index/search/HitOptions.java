package io.hakes.index.search;

import io.hakes.index.refine.LastHit;
import org.jspecify.annotations.Nullable;

/**
 * What a search asks of its hits beyond being the closest. A {@link HitSelector} sees to it.
 *
 * @param offset how many hits are skipped
 * @param after the hit that the page follows, if any
 * @param groupBy the limit on hits that share a value, if any
 * @param diversity from 0 to 1, how much a hit's likeness to earlier hits counts against its closeness to the query
 */
public record HitOptions(
        int offset, @Nullable LastHit after, @Nullable GroupBy groupBy, double diversity) {

    public static final HitOptions NONE = new HitOptions(0, null, null, 0);

    /** Choosing diverse hits takes time in the square of their number. */
    public static final int MOST_DIVERSE_HITS = 1000;

    /** At most {@code size} hits may have any one value of the key. */
    public record GroupBy(String key, int size) {}

    /** Throws an IllegalArgumentException that names the fields, if these options make no sense for so many hits. */
    public HitOptions check(int k) {
        if (after != null && offset > 0) {
            throw new IllegalArgumentException("give at most one of offset and after");
        }
        if (after != null && (groupBy != null || diversity > 0)) {
            throw new IllegalArgumentException("after cannot go with " + (groupBy != null ? "groupBy" : "diversity")
                    + ", which depends on all the earlier hits; page with offset");
        }
        if (diversity > 0 && (long) k + offset > MOST_DIVERSE_HITS) {
            throw new IllegalArgumentException(
                    "with diversity, k and offset may add up to at most " + MOST_DIVERSE_HITS);
        }
        return this;
    }
}
