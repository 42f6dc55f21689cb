package io.hakes.gateway.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import org.jspecify.annotations.Nullable;

/**
 * The scan parameters of a search, such as how many partitions it scans and how many candidates it refines, in a
 * response. It has the same JSON form as the {@code tuning} of a search request.
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
record TuningView(int nprobe, int candidates, @Nullable EarlyTermination earlyTermination) {
    static TuningView of(Tuning tuning) {
        return new TuningView(tuning.nprobe(), tuning.candidates(), tuning.earlyTermination());
    }
}
