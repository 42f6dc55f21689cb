package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import org.jspecify.annotations.Nullable;

/** The {@code sharding} of a new collection or of a build. */
record ShardingRequest(
        @Nullable ShardPolicy policy,
        @Nullable Long refineShards,
        @Nullable Long filterGroups) {
    private static final int MAX = 256;

    /** Fills in what was left out. */
    Sharding over(Sharding defaults) {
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
