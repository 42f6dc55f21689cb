package io.hakes.index.search;

import io.hakes.index.tune.RecallCurve;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link Effort} must know of a built index to choose a tuning.
 *
 * @param dimension the length of a full vector
 * @param partitions the number of partitions
 * @param assignments the most partitions that hold one vector
 * @param curve that of the active search parameters, or null if they have not been tuned
 */
public record IndexProfile(
        int dimension,
        int partitions,
        int assignments,
        @Nullable RecallCurve curve) {}
