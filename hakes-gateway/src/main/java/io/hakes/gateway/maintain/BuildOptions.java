package io.hakes.gateway.maintain;

import io.hakes.core.collection.Sharding;
import org.jspecify.annotations.Nullable;

/**
 * The options of one build job. A null option takes the collection's own setting.
 *
 * @param reducedDimension the dimension after reduction
 * @param partitions the number of partitions
 * @param sharding the sharding to change to
 * @param train whether the new index is also trained and tuned before it serves
 */
public record BuildOptions(
        @Nullable Integer reducedDimension,
        @Nullable Integer partitions,
        @Nullable Sharding sharding,
        boolean train) {}
