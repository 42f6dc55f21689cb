package io.hakes.core.collection;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes one build of a collection's index: one set of insert parameters, which compress vectors into codes, with
 * the filter groups and refine shards that hold the points. Each build makes a new generation. Generation 0 has no
 * parameters and is searched exactly.
 *
 * @param number the generation's number, which is also that of its table in each filter group
 * @param job the job that builds or built it
 * @param policy the shard policy that the user asked for
 * @param groups one stream for each filter group; points are spread over them by id
 * @param placement where the full vectors are
 * @param index what the build made, or null if there has been no build of any points
 * @param language the language of its filter tables' text index, or null if they have none
 */
public record Generation(
        int number,
        @Nullable String job,
        ShardPolicy policy,
        List<StreamId> groups,
        Placement placement,
        @Nullable BuiltIndex index,
        @Nullable String language) {

    public static Generation first(Sharding sharding, @Nullable String language) {
        Placement placement = new Placement(0, extend(List.of(), Role.REFINE, sharding.refineShards(), 0), new int[0]);
        return new Generation(
                0,
                null,
                sharding.policy(),
                extend(List.of(), Role.FILTER, sharding.filterGroups(), 0),
                placement,
                null,
                language);
    }

    /** Returns a successor that keeps this generation's streams, and its placement too if no vector has to move. */
    public Generation next(
            int next,
            String builder,
            Sharding sharding,
            int[] shardOfPartition,
            @Nullable BuiltIndex built,
            @Nullable String text) {
        List<StreamId> shards = extend(placement.shards(), Role.REFINE, sharding.refineShards(), next);
        boolean stays = placement.placesById() && shardOfPartition.length == 0 && shards.equals(placement.shards());
        return new Generation(
                next,
                builder,
                sharding.policy(),
                extend(groups, Role.FILTER, sharding.filterGroups(), next),
                stays ? placement : new Placement(next, shards, shardOfPartition),
                built,
                text);
    }

    public Generation withIndex(BuiltIndex changed) {
        return new Generation(number, job, policy, groups, placement, changed, language);
    }

    public Sharding sharding() {
        return new Sharding(policy, placement.shards().size(), groups.size());
    }

    public StreamId groupOf(String id) {
        return groups.get(ShardPolicy.byId(id, groups.size()));
    }

    public List<StreamId> streams() {
        return Stream.concat(groups.stream(), placement.shards().stream()).toList();
    }

    /** Returns the number of the table that holds this generation in the replicas of a stream. */
    public int table(StreamId stream) {
        return stream.role() == Role.FILTER ? number : placement.table();
    }

    private static List<StreamId> extend(List<StreamId> streams, Role role, int count, int birth) {
        return IntStream.range(0, count)
                .mapToObj(i -> i < streams.size() ? streams.get(i) : new StreamId(role, i, birth))
                .toList();
    }
}
