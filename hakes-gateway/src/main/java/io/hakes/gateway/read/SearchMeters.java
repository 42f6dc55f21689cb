package io.hakes.gateway.read;

import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Records the metrics of users' searches. The searches that jobs run are not recorded. */
public final class SearchMeters {
    private final Timer filter;
    private final Timer refine;
    private final DistributionSummary codes;
    private final DistributionSummary candidates;

    public SearchMeters(MeterRegistry meters) {
        filter = stage(meters, "filter");
        refine = stage(meters, "refine");
        codes = DistributionSummary.builder("hakes.search.codes.scanned")
                .description("Codes scanned by a search")
                .register(meters);
        candidates = DistributionSummary.builder("hakes.search.candidates.refined")
                .description("Candidates that the filter stage handed on")
                .register(meters);
    }

    public void record(SearchResult.Work work) {
        filter.record(work.filterNanos(), TimeUnit.NANOSECONDS);
        refine.record(work.refineNanos(), TimeUnit.NANOSECONDS);
        codes.record((double) work.codesScanned());
        candidates.record(work.candidates());
    }

    private static Timer stage(MeterRegistry meters, String stage) {
        return Timer.builder("hakes.search.stage")
                .description("Time that a search spends in a stage, as the gateway sees it")
                .tag("stage", stage)
                .minimumExpectedValue(Duration.ofNanos(10_000))
                .maximumExpectedValue(Duration.ofSeconds(10))
                .register(meters);
    }
}
