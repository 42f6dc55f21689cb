package io.hakes.gateway.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.Placement;
import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogEntry;
import io.hakes.gateway.route.MemoryEstimates;
import io.hakes.gateway.route.MemoryLedger.Demand;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * Collects the changes of one write into one log entry for each stream, and sums the workers' memory that they need.
 * {@link CollectionWriter} creates one for each append. Not thread-safe.
 */
final class WriteBatch {
    private final Map<StreamId, Map<Integer, List<Change>>> changes = new HashMap<>();
    private final Map<StreamId, Demand> demands = new HashMap<>();

    void add(Generation generation, StreamId stream, Change change) {
        changes.computeIfAbsent(stream, _ -> new TreeMap<>())
                .computeIfAbsent(generation.table(stream), _ -> new ArrayList<>())
                .add(change);
        switch (change) {
            case Change.Put(Row row) -> charge(generation, stream, row);
            case Change.Backfill(Row row) -> charge(generation, stream, row);
            case Change.Patch _, Change.Delete _, Change.DeleteNewer _ -> {}
        }
    }

    /** Deletes an id from every table that may hold it. That needs no memory, so a full node can be emptied. */
    void delete(CollectionState state, Change.Delete delete) {
        forEachHolder(state, delete.id(), (generation, stream) -> add(generation, stream, delete));
    }

    /** Tells every table to delete the matches that it has received since the writer selected the points. */
    void deleteNewer(CollectionState state, Change.DeleteNewer delete) {
        for (Generation generation : state.generations()) {
            (ownsPlacement(state, generation) ? generation.streams() : generation.groups())
                    .forEach(stream -> add(generation, stream, delete));
        }
    }

    /**
     * Patches an id in every table that may hold it. The new row has {@code mergedBytes} of metadata, and shares the
     * old row's payload.
     */
    void patch(CollectionState state, Change.Patch patch, int mergedBytes) {
        forEachHolder(state, patch.id(), (generation, stream) -> {
            add(generation, stream, patch);
            demands.merge(
                    stream,
                    MemoryEstimates.ofRow(generation, stream, patch.id().getBytes(UTF_8).length + mergedBytes, 0),
                    Demand::plus);
        });
    }

    /** Returns how many tables get a delete or a patch of any one id. */
    static int holders(CollectionState state) {
        List<StreamId> holders = new ArrayList<>();
        forEachHolder(state, "", (_, stream) -> holders.add(stream));
        return holders.size();
    }

    /** Tells whether a generation needs its own refine changes. A pending one may share the active one's tables. */
    static boolean ownsPlacement(CollectionState state, Generation generation) {
        return generation.number() == state.active().number()
                || generation.placement().table() != state.active().placement().table();
    }

    LogEntry entry(StreamId stream) {
        return new LogEntry.Write(changes.getOrDefault(stream, Map.of()));
    }

    Map<StreamId, Demand> demands() {
        return demands;
    }

    private void charge(Generation generation, StreamId stream, Row row) {
        int text = Math.toIntExact(row.id().getBytes(UTF_8).length
                + row.metadata().length
                + Metadata.wrap(row.metadata()).pathBytes());
        demands.merge(stream, MemoryEstimates.ofRow(generation, stream, text, row.payload().length), Demand::plus);
    }

    private static void forEachHolder(CollectionState state, String id, BiConsumer<Generation, StreamId> action) {
        for (Generation generation : state.generations()) {
            action.accept(generation, generation.groupOf(id));
            Placement placement = generation.placement();
            if (ownsPlacement(state, generation)) {
                List<StreamId> holders = placement.placesById()
                        ? List.of(placement.shards().get(placement.shardOf(id, 0)))
                        : placement.shards();
                holders.forEach(shard -> action.accept(generation, shard));
            }
        }
    }
}
