package io.hakes.core.collection;

/** A number of filter groups and a number of refine shards. Both are numbered from 0, without gaps. Stored as JSON. */
public record ShardCounts(int filterGroups, int refineShards) {

    static ShardCounts of(Generation generation) {
        return new ShardCounts(
                generation.groups().size(), generation.placement().shards().size());
    }

    ShardCounts max(ShardCounts other) {
        return new ShardCounts(Math.max(filterGroups, other.filterGroups), Math.max(refineShards, other.refineShards));
    }

    boolean includes(Role role, int number) {
        return number < (role == Role.FILTER ? filterGroups : refineShards);
    }
}
