package io.hakes.core.collection;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A collection's settings and generations, which is all that a gateway needs in order to route a request. It is stored
 * in the collection's log, and changes only together with an append.
 *
 * @param id a UUID that is new each time a collection is created. Paths and keys use it, never the name
 * @param name the user's name for it
 * @param settings the user's choices
 * @param active the generation that serves
 * @param pending the generation being built, which also receives every write; null if no build is under way
 * @param lastGeneration the highest generation number assigned so far
 * @param lastVersion the highest version of search parameters assigned so far
 * @param lastErasure the last request to erase deleted data, or the creation of the collection if there has been none
 * @param everUsed the most groups and shards that any generation has had, including an abandoned one. It is null until
 *     the generations first change, and stays null if a release without this field has changed them
 */
public record CollectionState(
        String id,
        String name,
        Settings settings,
        Generation active,
        @Nullable Generation pending,
        int lastGeneration,
        int lastVersion,
        ErasureRequest lastErasure,
        @Nullable ShardCounts everUsed) {

    public CollectionState {
        lastErasure = requireNonNullElse(lastErasure, ErasureRequest.NEVER);
    }

    public static CollectionState create(String name, Settings settings, Sharding sharding) {
        return new CollectionState(
                UUID.randomUUID().toString(),
                name,
                settings,
                Generation.first(sharding, settings.language()),
                null,
                0,
                0,
                new ErasureRequest(1, System.currentTimeMillis()),
                null);
    }

    public CollectionState withSettings(Settings changed) {
        return new CollectionState(
                id, name, changed, active, pending, lastGeneration, lastVersion, lastErasure, everUsed);
    }

    public CollectionState withLastErasure(ErasureRequest erasure) {
        return new CollectionState(id, name, settings, active, pending, lastGeneration, lastVersion, erasure, everUsed);
    }

    public CollectionState withGenerations(Generation serving, @Nullable Generation building) {
        Generation newest = building == null ? serving : building;
        int version = Stream.of(serving, newest)
                .flatMap(each -> Stream.ofNullable(each.index()))
                .flatMap(index -> index.versions().stream())
                .mapToInt(ParameterVersion::version)
                .reduce(lastVersion, Math::max);
        int generation = Math.max(lastGeneration, newest.number());
        ShardCounts counts = knownCounts() instanceof ShardCounts known ? known.max(ShardCounts.of(newest)) : null;
        return new CollectionState(id, name, settings, serving, building, generation, version, lastErasure, counts);
    }

    /** Tells whether any generation has had this filter group or refine shard. Returns true if that is unknown. */
    public boolean mayHaveUsed(Role role, int number) {
        return !(knownCounts() instanceof ShardCounts known) || known.includes(role, number);
    }

    /** Tells whether the text index that was asked for has yet to be built. */
    public boolean awaitsTextIndex() {
        return !Objects.equals(settings.language(), active.language());
    }

    /** Returns the generations that a write goes to, the active one first. */
    public List<Generation> generations() {
        return pending == null ? List.of(active) : List.of(active, pending);
    }

    public List<StreamId> streams() {
        return generations().stream()
                .flatMap(generation -> generation.streams().stream())
                .distinct()
                .toList();
    }

    /** Tells whether the collection had a stream of this name, and has it no longer. */
    public boolean hasRetired(String stream) {
        return !predates(stream) && streams().stream().map(StreamId::name).noneMatch(stream::equals);
    }

    /**
     * Tells whether a stream was opened by a later generation than this state knows. If this is the log's current
     * state, the log has lost writes.
     */
    public boolean predates(String stream) {
        return StreamId.birthIn(stream) > lastGeneration;
    }

    private @Nullable ShardCounts knownCounts() {
        return lastGeneration == 0 ? ShardCounts.of(active) : everUsed;
    }
}
