package io.hakes.gateway.health;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.Sharding;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tracks which collections use each refine shard and filter group. It is updated whenever the {@code HeadRefresher}
 * reads a head, so the cost of a health report does not depend on the number of collections. Thread-safe.
 */
final class ShardUsage {
    private final boolean standalone;
    private final Map<String, Usage> byCollection = new HashMap<>();

    /** For each shard or group, the names of its collections by their ids. */
    private final Map<ReplicaSet, Map<String, String>> byShard = new TreeMap<>();

    private record Usage(int groups, int shards) {}

    /** The one worker of each stage in a standalone server holds all its shards or groups, under the number 0. */
    ShardUsage(boolean standalone) {
        this.standalone = standalone;
    }

    /** Only the active generation counts. A build that lacks a worker fails, and reports that itself. */
    synchronized void update(CollectionState state) {
        Sharding sharding = state.active().sharding();
        Usage usage = standalone ? new Usage(1, 1) : new Usage(sharding.filterGroups(), sharding.refineShards());
        if (usage.equals(byCollection.get(state.id()))) {
            return;
        }
        remove(state.id());
        byCollection.put(state.id(), usage);
        Stream.concat(
                        IntStream.range(0, usage.groups()).mapToObj(number -> new ReplicaSet(Role.FILTER, number)),
                        IntStream.range(0, usage.shards()).mapToObj(number -> new ReplicaSet(Role.REFINE, number)))
                .forEach(shard -> byShard.computeIfAbsent(shard, _ -> new LinkedHashMap<>())
                        .put(state.id(), state.name()));
    }

    synchronized void remove(String id) {
        if (byCollection.remove(id) != null) {
            byShard.values().forEach(users -> users.remove(id));
            byShard.values().removeIf(Map::isEmpty);
        }
    }

    /** Returns the shards and groups that some collection needs, each with those collections. */
    synchronized Map<ReplicaSet, AffectedCollections> collectionsByReplicaSet() {
        Map<ReplicaSet, AffectedCollections> needed = new LinkedHashMap<>();
        byShard.forEach((shard, users) -> needed.put(shard, AffectedCollections.of(users.values())));
        return needed;
    }

    /** Returns the ids of the collections that need a shard or group. */
    synchronized List<String> idsOn(ReplicaSet shard) {
        return List.copyOf(byShard.getOrDefault(shard, Map.of()).keySet());
    }

    /** Tells whether a collection may use a shard or group. One whose head has not been read may use any. */
    synchronized boolean mayNeed(String id, ReplicaSet shard) {
        return !byCollection.containsKey(id)
                || byShard.getOrDefault(shard, Map.of()).containsKey(id);
    }
}
