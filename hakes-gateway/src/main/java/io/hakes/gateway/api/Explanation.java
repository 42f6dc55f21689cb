package io.hakes.gateway.api;

import io.hakes.gateway.read.SearchResult;
import org.jspecify.annotations.Nullable;

/** The response to {@code explain}: the tuning and cost of one search. {@code tuning} is null if it was exact. */
record Explanation(
        @Nullable TuningView tuning, long codesScanned, int candidates, double filterMillis, double refineMillis) {

    static Explanation of(SearchResult.Work work) {
        return new Explanation(
                work.plan() == null ? null : TuningView.of(work.plan().tuning()),
                work.codesScanned(),
                work.candidates(),
                work.filterNanos() / 1e6,
                work.refineNanos() / 1e6);
    }
}
