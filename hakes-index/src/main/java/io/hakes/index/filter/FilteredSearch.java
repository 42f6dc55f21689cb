package io.hakes.index.filter;

import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.scan.ScanResult;
import java.util.function.IntPredicate;

/**
 * A search among the points that pass a filter. If they are few, all of them are candidates. Otherwise codes are
 * scanned and those that fail are passed over, which is like searching deeper without a filter: if one code in ten
 * passes, the k nearest matches lie among the 10k nearest points. So the scan widens with that depth.
 *
 * <p>The depth is first guessed from the share of all points that match. Where the scan finds that far fewer match near
 * the query, the filter goes against its neighbourhood, and the scan is done again for the depth that it saw.
 */
final class FilteredSearch implements IntPredicate {
    /**
     * Scoring this many times k' matches exactly costs about as much as the widened scan that would find k' of them.
     */
    private static final int FEW_MATCHES = 96;

    /** Seeing this many times the guessed depth is more than chance. */
    private static final double SURPRISE = 2;

    private final Matches matches;
    private int tested;
    private int passed;

    FilteredSearch(Matches matches) {
        this.matches = matches;
    }

    /** One scan of the codes. */
    @FunctionalInterface
    interface Scan {
        ScanResult run(Tuning tuning, int minimum, IntPredicate accept);
    }

    Candidates run(Tuning tuning, int k, int live, int most, Scan scan) {
        int count = matches.atMost();
        int candidates = Math.max(k, tuning.candidates());
        if (count <= (long) FEW_MATCHES * candidates) {
            return new Candidates(matches.slots().limit(most).toArray(), 0, false);
        }
        double guess = (double) live / count;
        ScanResult first = scan.run(widened(tuning, candidates, guess), 0, this);
        double seen = (double) tested / Math.max(1, passed);
        if (seen <= SURPRISE * guess && first.slots().length >= k) {
            return new Candidates(first.slots(), first.codesScanned(), false);
        }
        // These matches are strays in partitions that are about something else, so the order of partitions says little.
        double depth = Math.max(guess, seen);
        Tuning thorough = Tuning.of((int) Math.ceil(tuning.nprobe() * Math.pow(depth, 0.75)), (int)
                Math.ceil(candidates * Math.pow(depth, 0.4)));
        ScanResult second = scan.run(thorough, k, matches);
        return new Candidates(second.slots(), first.codesScanned() + second.codesScanned(), true);
    }

    @Override
    public boolean test(int slot) {
        boolean passes = matches.test(slot);
        tested++;
        passed += passes ? 1 : 0;
        return passes;
    }

    /** The powers are those that kept the unfiltered recall on text embeddings; see {@code ./hakes bench filters}. */
    private static Tuning widened(Tuning tuning, int candidates, double depth) {
        double wider = Math.sqrt(depth);
        EarlyTermination rule = tuning.earlyTermination();
        return Tuning.of((int) Math.ceil(tuning.nprobe() * wider), (int) Math.ceil(candidates * Math.pow(depth, 0.2)))
                .withEarlyTermination(
                        rule == null
                                ? null
                                : new EarlyTermination(rule.threshold(), (int) Math.ceil(rule.patience() * wider)));
    }
}
