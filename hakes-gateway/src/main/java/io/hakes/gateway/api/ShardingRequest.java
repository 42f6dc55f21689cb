package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import org.jspecify.annotations.Nullable;

/** The {@code sharding} field of a request that creates, builds or restores a collection. */
record ShardingRequest(
        @Nullable ShardPolicy policy,
        @Nullable Long refineShards,
        @Nullable Long filterGroups) {
    private static final int MAX = 256;

    /** Validates the fields, and takes the missing ones from {@code defaults}. */
    Sharding withDefaults(Sharding defaults) {
        return new Sharding(
                requireNonNullElse(policy, defaults.policy()),
                refineShards == null
                        ? defaults.refineShards()
                        : RequestChecks.between("sharding.refineShards", refineShards, 1, MAX),
                filterGroups == null
                        ? defaults.filterGroups()
                        : RequestChecks.between("sharding.filterGroups", filterGroups, 1, MAX));
    }
}
