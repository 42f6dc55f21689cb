package io.hakes.client;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;

/**
 * How a collection is spread over a cluster.
 *
 * @param policy what decides a point's refine shard
 * @param refineShards the number of shards that hold the vectors
 * @param filterGroups the number of groups that hold the codes and the metadata
 */
public record Sharding(Policy policy, int refineShards, int filterGroups) {

    /** What decides a point's refine shard. */
    public enum Policy {
        /** A hash of its id. */
        ID,
        /** Its partition in the index. */
        IVF,
        /** In an answer, one that is newer than this client. It cannot be asked for. */
        @JsonEnumDefaultValue
        UNKNOWN
    }

    Body body() {
        return Body.EMPTY
                .with("policy", Json.name(policy))
                .with("refineShards", refineShards)
                .with("filterGroups", filterGroups);
    }
}
