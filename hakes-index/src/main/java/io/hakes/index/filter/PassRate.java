package io.hakes.index.filter;

import java.util.function.IntPredicate;

/** Counts how many of the codes that score well in one scan pass its filter. */
final class PassRate implements IntPredicate {
    /** Passing this many times more rarely than all points do is more than chance. */
    private static final double SURPRISE = 2;

    private final Matches matches;
    private long tested;
    private long passed;

    PassRate(Matches matches) {
        this.matches = matches;
    }

    @Override
    public boolean test(int slot) {
        boolean passes = matches.test(slot);
        tested++;
        passed += passes ? 1 : 0;
        return passes;
    }

    /** Tells whether the filter goes against the query's neighbourhood, given the share of all points that match. */
    boolean isFarBelow(double share) {
        return SURPRISE * passed < share * tested;
    }
}
