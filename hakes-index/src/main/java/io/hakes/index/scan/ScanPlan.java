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

    public static ScanPlan fixed(Tuning tuning) {
        return new ScanPlan(tuning, null);
    }

    /** Returns a plan that does at least what this one does, and more among near copies or under a filter. */
    public ScanPlan adaptive() {
        return rule == null ? new ScanPlan(tuning, ScanRule.CAUTIOUS) : this;
    }

    /** Returns what is done whatever the rule says. A search by id spends one candidate on its own point. */
    public Tuning least(int k) {
        int candidates = k < ScanRule.FEW_HITS ? ScanRule.CANDIDATES_FOR_FEW_HITS : ScanRule.LEAST_CANDIDATES + 1;
        return rule != null && rule.calibrated() ? Tuning.of(ScanRule.LEAST_PARTITIONS, candidates) : tuning;
    }
}
