package io.hakes.core.collection;

import java.util.List;

/**
 * Maps each point to the refine shard that holds its full vector. Successive generations share a placement for as long
 * as no vector has to move.
 *
 * @param table the number of the table on each shard: that of the generation that introduced this placement
 * @param shards one stream for each shard
 * @param shardOfPartition the shard of each partition under the {@code ivf} policy. It is empty when vectors are placed
 *     by id, which that policy also does until the first build
 */
public record Placement(int table, List<StreamId> shards, int[] shardOfPartition) {

    public int shardOf(String id, int partition) {
        return shardOfPartition.length == 0 ? ShardPolicy.byId(id, shards.size()) : shardOfPartition[partition];
    }

    /** Tells whether an id's shard follows from the id alone. If not, any shard may hold an earlier row of that id. */
    public boolean placesById() {
        return shardOfPartition.length == 0;
    }
}
