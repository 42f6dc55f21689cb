package io.hakes.core.collection;

/** The shard policy and the numbers of refine shards and filter groups that a user asks for. */
public record Sharding(ShardPolicy policy, int refineShards, int filterGroups) {}
