package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import org.jspecify.annotations.Nullable;

/** The {@code tuning} field of a search request, which sets the scan's parameters instead of a recall target. */
record TuningRequest(
        @Nullable Long nprobe,
        @Nullable Long candidates,
        @Nullable Stop earlyTermination) {

    /** The {@code earlyTermination} field: a boolean, or an object with the paper's t and n_t, which have defaults. */
    static final class Stop {
        private static final Stop OFF = new Stop(null, null);

        private final @Nullable Double threshold;
        private final @Nullable Long patience;

        @JsonCreator(mode = JsonCreator.Mode.PROPERTIES)
        Stop(@Nullable Double threshold, @Nullable Long patience) {
            this.threshold = threshold;
            this.patience = patience;
        }

        @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
        static Stop of(boolean on) {
            return on ? new Stop(null, null) : OFF;
        }
    }

    Tuning check(String prefix) {
        String path = prefix + "tuning.";
        Tuning tuning = Tuning.of(
                RequestChecks.between(
                        path + "nprobe", RequestChecks.required(path + "nprobe", nprobe), 1, Integer.MAX_VALUE),
                RequestChecks.between(
                        path + "candidates",
                        RequestChecks.required(path + "candidates", candidates),
                        1,
                        Integer.MAX_VALUE));
        Stop stop = earlyTermination;
        if (stop == null || stop.equals(Stop.OFF)) {
            return tuning;
        }
        EarlyTermination usual = EarlyTermination.forCandidates(tuning.candidates());
        int patience = stop.patience == null
                ? usual.patience()
                : RequestChecks.between(path + "earlyTermination.patience", stop.patience, 0, Integer.MAX_VALUE);
        return tuning.withEarlyTermination(RequestChecks.parsed(
                path + "earlyTermination.",
                () -> new EarlyTermination(requireNonNullElse(stop.threshold, usual.threshold()), patience)));
    }
}
