package io.hakes.bench.peers.measure;

import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Two neighbouring efforts on an axis: {@code below} misses a level of recall, and {@code above} reaches it. They are
 * the same if even the least effort reaches it.
 */
public record Bracket(double level, EffortSample below, EffortSample above) {

    /** The timing at exactly the level: between the two, never beyond them. */
    public Timing timing() {
        double span = above.recall() - below.recall();
        return span <= 0 ? above.timing() : below.timing().towards(above.timing(), (level - below.recall()) / span);
    }

    /**
     * Searches in widening steps from the effort nearest to a guess, and then bisects. Gives up at the end of the axis,
     * or once an effort misses the level and is no faster than {@code toBeat}.
     */
    public static Optional<Bracket> find(
            double level, int[] efforts, int guess, double toBeat, IntFunction<EffortSample> probe) {
        EffortSample below = null;
        EffortSample above = null;
        int low = -1;
        int high = efforts.length;
        int at = indexOf(efforts, guess);
        for (int step = 1; high - low > 1; step *= 2) {
            EffortSample sample = probe.apply(efforts[at]);
            if (sample.recall() >= level) {
                above = sample;
                high = at;
            } else if (sample.timing().perSecond() <= toBeat) {
                return Optional.empty();
            } else {
                below = sample;
                low = at;
            }
            if (above == null) {
                at = Math.min(low + Math.min(step, 4), high - 1);
            } else {
                at = below == null ? Math.max(high - step, 0) : (low + high) / 2;
            }
        }
        return above == null ? Optional.empty() : Optional.of(new Bracket(level, below == null ? above : below, above));
    }

    /** The place of the first effort that is at least the given one, or else of the last. */
    public static int indexOf(int[] efforts, int effort) {
        int at = 0;
        while (at < efforts.length - 1 && efforts[at] < effort) {
            at++;
        }
        return at;
    }
}
