package io.hakes.gateway.api;

import io.hakes.gateway.read.SearchResult;
import org.jspecify.annotations.Nullable;

/**
 * The part of a search's response that the request's {@code explain} field asks for: the scan parameters that were
 * used, and the work and time that the search took. {@code tuning} is null if the search was exact.
 */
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
