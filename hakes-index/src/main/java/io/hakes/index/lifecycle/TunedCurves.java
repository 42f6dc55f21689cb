package io.hakes.index.lifecycle;

import io.hakes.index.tune.RecallCurve;
import java.util.Map;

/**
 * What one tuning run measured.
 *
 * @param byVersion a curve for each version of the search parameters that was measured
 * @param queries how many queries they were measured on
 * @param realQueries whether those were a user's, and not stored points
 * @param points the size of the index when the run began
 * @param sequence the last write at that time
 */
public record TunedCurves(
        Map<Integer, RecallCurve> byVersion, int queries, boolean realQueries, long points, long sequence) {}
