package io.hakes.bench.peers.measure;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Finds which of a peer's axes, over all of its builds, reaches a level of recall fastest. */
public final class Sweep {
    /** One pass is a noisy measure, so axes this close to the best get a second. */
    private static final double CLOSE = 0.88;

    private static final int FINALISTS = 3;
    private static final double MARGIN = 0.025;

    /** An axis of some build. */
    public interface Probe {
        int[] efforts();

        EffortSample measure(int effort);
    }

    /** An axis, and where on it the level is reached. */
    public record Choice<P extends Probe>(P axis, Bracket bracket) {
        double perSecond() {
            return bracket.timing().perSecond();
        }
    }

    private Sweep() {}

    /**
     * Makes a choice that should also hold for other queries. An axis that only just reaches the level here may never
     * reach it there, so the choice is made about two standard errors higher, if any axis gets that far.
     */
    public static <P extends Probe> Optional<Choice<P>> bestWithMargin(double level, List<P> dials, int guess) {
        return best(level + MARGIN * Math.sqrt(1 - level), dials, guess).or(() -> best(level, dials, guess));
    }

    /** Returns nothing if no axis reaches the level. Each axis is tried first where the best so far reached it. */
    public static <P extends Probe> Optional<Choice<P>> best(double level, List<P> dials, int guess) {
        Comparator<Choice<P>> fastestFirst = Comparator.comparingDouble(choice -> -choice.perSecond());
        List<Choice<P>> found = new ArrayList<>();
        for (P dial : dials) {
            int start =
                    found.isEmpty() ? guess : found.getFirst().bracket.above().effort();
            double toBeat = found.isEmpty() ? 0 : CLOSE * found.getFirst().perSecond();
            Bracket.find(level, dial.efforts(), start, toBeat, dial::measure)
                    .ifPresent(bracket -> found.add(new Choice<>(dial, bracket)));
            found.sort(fastestFirst);
        }
        List<Choice<P>> finalists = found.stream()
                .filter(choice -> choice.perSecond() >= CLOSE * found.getFirst().perSecond())
                .limit(FINALISTS)
                .toList();
        return finalists.stream()
                .map(choice -> finalists.size() == 1 ? choice : again(choice))
                .min(fastestFirst);
    }

    private static <P extends Probe> Choice<P> again(Choice<P> choice) {
        Bracket first = choice.bracket;
        return new Choice<>(
                choice.axis,
                new Bracket(first.level(), again(choice.axis, first.below()), again(choice.axis, first.above())));
    }

    /** Measures again and keeps the faster pass, since noise only ever slows one down. */
    private static EffortSample again(Probe dial, EffortSample first) {
        EffortSample second = dial.measure(first.effort());
        return second.timing().perSecond() > first.timing().perSecond() ? second : first;
    }
}
