package io.hakes.core.collection;

import io.hakes.index.tune.RecallCurve;

/**
 * What a tuning run measured for one set of search parameters, and on what.
 *
 * @param curve the tuning for each recall and k
 * @param queries how many queries it rests on
 * @param realQueries whether those were users' queries, and not stored points
 * @param points how many points the collection had
 * @param sequence the collection's last write at the time
 */
public record TuningResult(RecallCurve curve, int queries, boolean realQueries, long points, long sequence) {
    /** Returns the cost of a usual search, by which curves of different times are compared. */
    public int usualCost() {
        return curve.step(0.95, 10).map(RecallCurve.Step::cost).orElse(Integer.MAX_VALUE);
    }
}
