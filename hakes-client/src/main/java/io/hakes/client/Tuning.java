package io.hakes.client;

import org.jspecify.annotations.Nullable;

/** How hard a search works, as the server reports it. {@code earlyTermination} is null where it is off. */
public record Tuning(int nprobe, int candidates, @Nullable EarlyTermination earlyTermination) {
    /** The paper's t and n_t. */
    public record EarlyTermination(double threshold, int patience) {}
}
