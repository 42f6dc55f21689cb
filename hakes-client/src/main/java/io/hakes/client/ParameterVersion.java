package io.hakes.client;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One set of a collection's search parameters. {@code kind} is {@code base} or {@code learned}; a learned one has the
 * recall that it and its predecessor reached in validation. {@code curve} is null until it has been tuned.
 */
public record ParameterVersion(
        int version,
        String kind,
        boolean active,
        Instant createdAt,
        @Nullable Double validationRecall,
        @Nullable Double baselineRecall,
        @Nullable Curve curve) {

    /** What tuning measured, on so many queries (users', if real) and with so many points in the collection. */
    public record Curve(int queries, boolean realQueries, long points, List<Step> steps) {}

    /** The cheapest tuning that reaches a recall for a k. {@code cost} is in about nanoseconds of one core. */
    public record Step(int k, double recall, int cost, Tuning tuning) {}
}
