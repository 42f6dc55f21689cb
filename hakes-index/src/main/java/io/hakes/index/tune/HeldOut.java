package io.hakes.index.tune;

import io.hakes.index.rows.SlotMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * Keeps an eighth of the stored points from builds and training, so that as queries they behave like unseen ones.
 *
 * @param size how many points there are
 * @param source draws up to so many distinct row keys at random, in any order
 * @param seed decides which are dropped when the source has drawn more than enough
 */
public record HeldOut(long size, IntFunction<List<Long>> source, long seed) {
    private static final int ONE_IN = 8;

    /** A smaller collection cannot spare any points, and would give too few to tune on. */
    private static final int FEWEST_TO_SPLIT = 4000;

    /** Up to {@code count} keys that may be fitted to. */
    public long[] forFitting(int count) {
        return draw(count, count + count / (ONE_IN - 2), false);
    }

    /** Up to {@code count} keys that nothing has been fitted to. */
    public long[] forTuning(int count) {
        return draw(count, count * (ONE_IN + 1), true);
    }

    private long[] draw(int count, int draws, boolean heldOut) {
        boolean split = size >= FEWEST_TO_SPLIT;
        List<Long> keys = new ArrayList<>(source.apply(split ? draws : count));
        Collections.shuffle(keys, new SplittableRandom(seed));
        return keys.stream()
                .mapToLong(key -> key)
                .filter(key -> !split || heldOut == (Math.floorMod(SlotMap.mix(key), ONE_IN) == 0))
                .limit(count)
                .toArray();
    }
}
