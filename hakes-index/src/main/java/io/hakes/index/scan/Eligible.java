package io.hakes.index.scan;

import static java.util.Objects.requireNonNull;

import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Which slots a scan may return.
 *
 * @param accept is asked only about a slot that would enter the candidates, which may be one whose append has not
 *     returned yet; it must not search
 * @param matches null, or a bit for each slot that it could accept. Codes are neither fetched nor scored where a whole
 *     block has none
 * @param count about how many bits are set in {@code matches}, which sets the cost of a {@link GatheredScan}
 */
public record Eligible(IntPredicate accept, long @Nullable [] matches, int count) {

    /** For a predicate that refuses too few slots for a scan to skip any block. */
    public static Eligible most(IntPredicate accept) {
        return new Eligible(accept, null, 0);
    }

    /** Tells whether any of these slots could be accepted. A negative one is a hole. */
    boolean anyOf(int[] slots, int from, int to) {
        long[] bits = matches;
        if (bits == null) {
            return true;
        }
        for (int i = from; i < to; i++) {
            if (bit(bits, slots[i]) != 0) {
                return true;
            }
        }
        return false;
    }

    /** Returns how many of the first slots could be accepted. There must be {@link #matches}. */
    int countOf(int[] slots, int end) {
        long[] bits = requireNonNull(matches);
        int count = 0;
        for (int i = 0; i < end; i++) {
            count += bit(bits, slots[i]);
        }
        return count;
    }

    private static int bit(long[] bits, int slot) {
        int word = slot >>> 6;
        return word < bits.length ? (int) (bits[word] >>> slot) & 1 : 0;
    }
}
