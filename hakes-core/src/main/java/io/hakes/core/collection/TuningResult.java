package io.hakes.core.collection;

import io.hakes.index.tune.RecallCurve;

/**
 * The recall curve that a tuning run measured for one version of the search parameters, and the data that it used.
 *
 * @param curve the tuning for each recall and k
 * @param queries how many queries were measured
 * @param realQueries whether those were users' queries, and not stored points
 * @param points how many points the collection had
 * @param sequence the sequence number of the collection's last write at the time
 */
public record TuningResult(RecallCurve curve, int queries, boolean realQueries, long points, long sequence) {
    /** Returns the cost of a typical search (recall 0.95, k = 10), which is used to compare curves over time. */
    public int usualCost() {
        return curve.step(0.95, 10).map(RecallCurve.Step::cost).orElse(Integer.MAX_VALUE);
    }
}
