package io.hakes.index.scan;

import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Which slots a scan may return.
 *
 * @param accept is asked only about a slot that would enter the candidates, which may be one whose append has not
 *     returned yet; it must not search
 * @param matches null, or a bit for each slot that it could accept. Codes are neither fetched nor scored where a whole
 *     block has none
 */
public record Eligible(IntPredicate accept, long @Nullable [] matches) {

    /** For a predicate that refuses too few slots for a scan to skip any block. */
    public static Eligible most(IntPredicate accept) {
        return new Eligible(accept, null);
    }

    /** Tells whether any of these slots could be accepted. A negative one is a hole. */
    boolean anyOf(int[] slots, int from, int to) {
        long[] bits = matches;
        if (bits == null) {
            return true;
        }
        for (int i = from; i < to; i++) {
            int word = slots[i] >>> 6;
            if (word < bits.length && (bits[word] & (1L << slots[i])) != 0) {
                return true;
            }
        }
        return false;
    }
}
