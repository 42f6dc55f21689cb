package io.hakes.filter;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.params.Codebook;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;

/** Points, the insert parameters built from them, and two sets of search parameters that rank them differently. */
final class TestIndex {
    static final int DIMENSION = 16;
    static final float[][] POINTS = Points.correlated(1000, DIMENSION, 0, 1);
    static final InsertParameters INSERT = BaseBuilder.build(
            Metric.L2, Sample.of(POINTS), BuildPlan.of(POINTS.length, DIMENSION, null, null), _ -> {});
    static final SearchParameters BASE = SearchParameters.base(INSERT);

    /** Has a negated codebook, so that a search's candidates show which of the two sets it used. */
    static final SearchParameters OTHER = SearchParameters.learned(
            INSERT, INSERT.reduction(), INSERT.centroids(), negated(INSERT.codebook()), BASE.correction());

    private TestIndex() {}

    private static Codebook negated(Codebook codebook) {
        float[] entries = codebook.entries().clone();
        for (int i = 0; i < entries.length; i++) {
            entries[i] = -entries[i];
        }
        return new Codebook(entries);
    }
}
