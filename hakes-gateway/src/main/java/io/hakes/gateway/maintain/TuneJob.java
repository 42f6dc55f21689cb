package io.hakes.gateway.maintain;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.gateway.job.JobContext;
import io.hakes.index.lifecycle.IndexTuning;
import io.hakes.index.lifecycle.TunedCurves;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The job that measures the recall curve of a collection's active search parameters with {@link IndexTuning}. */
final class TuneJob {
    private TuneJob() {}

    static Map<String, Object> run(JobContext context, DistributedIndex index) {
        try {
            return tune(context, index);
        } catch (IndexTuning.NothingToTuneException e) {
            throw ErrorCode.INVALID_REQUEST.because(HakesException.describe(e));
        }
    }

    /** Like {@link #run}, but lets the caller handle the case that there is nothing to tune on. */
    static Map<String, Object> tune(JobContext context, DistributedIndex index) {
        int version = index.activeVersion();
        TunedCurves tuned = index.tuning().run(List.of(version), context.phase("tuning", 0, 1));
        return new TreeMap<>(
                Map.of("version", version, "queries", tuned.queries(), "realQueries", tuned.realQueries()));
    }
}
