package io.hakes.index.scan;

import io.hakes.index.Tuning;

/**
 * Recognises near copies, which the codes cannot rank: the true neighbours may be anywhere among them. A short scan
 * that finds unusually many codes within its margin is repeated with a wider one, and the second scan's scores tell a
 * crowd from a query that merely has no clear neighbours.
 */
final class NearCopyDetector {
    /** A scan is short if it takes no more partitions than this, or than the fixed tuning does. */
    private static final int FEW_PARTITIONS = 32;

    /** The outer quarter of the wider margin holds about half of ordinary candidates, and much less of a crowd. */
    private static final float INNER_MARGIN = 0.75f;

    private static final double MOST_IN_OUTER_MARGIN = 1.0 / 3;

    private NearCopyDetector() {}

    /**
     * Tells whether a scan of some of an index's {@code partitions} is worth repeating with {@link ScanRule#forCrowd}.
     * One that had to go far has found no close neighbours, and so no crowd, unless a filter made it cover them all.
     */
    static boolean isSuspected(ScanResult found, int partitions, Tuning usual, ScanRule rule, QueryScale scale, int k) {
        if (found.partitionsScanned() <= Math.max(FEW_PARTITIONS, usual.nprobe())) {
            return hasManyCandidates(found, rule, scale, k);
        }
        return found.partitionsScanned() == partitions && isSuspectedAmongAll(found, rule, scale, k);
    }

    /**
     * The same for a scan of every eligible code. Many candidates are usual where the neighbours are far, so only close
     * ones suggest a crowd.
     */
    static boolean isSuspectedAmongAll(ScanResult found, ScanRule rule, QueryScale scale, int k) {
        return hasManyCandidates(found, rule, scale, k) && scale.isClose(found.scores()[k - 1]);
    }

    private static boolean hasManyCandidates(ScanResult found, ScanRule rule, QueryScale scale, int k) {
        int candidates = found.slots().length;
        return candidates > Math.max(k, rule.crowd())
                && candidates < ScanRule.mostCandidates(k)
                && found.countAbove(rule.candidateCutoff(scale, found.scores()[k - 1])) > Math.max(k, rule.crowd());
    }

    /** Returns the second scan's candidates if they show a crowd, and otherwise the first's, with the work of both. */
    static ScanResult choose(ScanResult first, ScanResult second, ScanRule wider, QueryScale scale, int k) {
        return isConfirmed(second, wider, scale, k) ? second.plusWorkOf(first) : first.plusWorkOf(second);
    }

    /**
     * Tells whether the wider scan has met a crowd. Ordinary points grow ever more numerous with distance, and a crowd
     * comes to an end. A very large one may reach beyond the margin, but it lies close to the query.
     */
    private static boolean isConfirmed(ScanResult found, ScanRule wider, QueryScale scale, int k) {
        if (found.slots().length < k) {
            return false;
        }
        float kth = found.scores()[k - 1];
        int inner =
                found.countAbove(wider.withMargin(INNER_MARGIN * wider.margin()).candidateCutoff(scale, kth));
        return scale.isClose(kth) || found.slots().length - inner <= MOST_IN_OUTER_MARGIN * found.slots().length;
    }
}
