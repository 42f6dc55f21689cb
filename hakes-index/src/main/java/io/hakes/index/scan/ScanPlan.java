package io.hakes.index.scan;

import io.hakes.index.Tuning;
import org.jspecify.annotations.Nullable;

/**
 * How much one scan is to do.
 *
 * @param tuning with no rule, exactly what is done. A rule that is not calibrated goes on from it. A calibrated rule
 *     replaces it, and it is then only the fixed tuning that would reach the same recall
 * @param rule how the scan decides for itself
 */
public record ScanPlan(Tuning tuning, @Nullable ScanRule rule) {

    /** So many times the candidates of the fixed tuning are a crowd. */
    private static final double CROWD = 1.25;

    private static final int FEW_PARTITIONS = 32;
    private static final float CROWD_MARGIN = 2.5f;

    public static ScanPlan fixed(Tuning tuning) {
        return new ScanPlan(tuning, null);
    }

    /** Returns a plan that does at least what this one does, and more among near copies or under a filter. */
    public ScanPlan adaptive() {
        return rule == null ? new ScanPlan(tuning, ScanRule.CAUTIOUS) : this;
    }

    /**
     * Returns the plan of a second scan, or null if the first one's candidates will do. A short scan that finds
     * more than usual within the margin has met a crowd that the codes cannot rank, and the true neighbours may be
     * anywhere in it.
     */
    @Nullable
    ScanPlan forCrowd(ScanResult first, int k) {
        int candidates = first.slots().length;
        if (rule == null
                || !rule.calibrated()
                || first.partitionsScanned() > Math.max(FEW_PARTITIONS, tuning.nprobe())
                || candidates <= CROWD * Math.max(Math.max(k, least().candidates()), tuning.candidates())
                || candidates >= ScanRule.mostCandidates(k)) {
            return null;
        }
        return new ScanPlan(
                tuning, new ScanRule(rule.reach(), CROWD_MARGIN * rule.margin(), rule.typicalDistance(), true));
    }

    /** Returns what is done whatever the rule says. A search by id spends one candidate on its own point. */
    Tuning least() {
        return rule != null && rule.calibrated()
                ? Tuning.of(ScanRule.LEAST_PARTITIONS, ScanRule.LEAST_CANDIDATES + 1)
                : tuning;
    }
}
