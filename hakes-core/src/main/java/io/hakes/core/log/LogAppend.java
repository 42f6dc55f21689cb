package io.hakes.core.log;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.ErasureRequest;
import io.hakes.core.collection.StreamId;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One atomic append to a collection's log, encoded and ready to be stored.
 *
 * @param batch a random id, by which the log recognises a retry of this append
 * @param revision the {@link LogHead#revision} that the entries were made for. Under any other, the append is refused
 *     as stale
 * @param collection the collection's id
 * @param entries one encoded entry for each stream that the collection has after this append
 * @param opened the streams that begin with this append
 * @param retired the streams that end before this append
 * @param state the new state, if it changes
 */
public record LogAppend(
        long batch,
        long revision,
        String collection,
        Map<StreamId, byte[]> entries,
        Set<StreamId> opened,
        Set<StreamId> retired,
        @Nullable CollectionState state) {

    /** Starts the log of a new collection. */
    public static LogAppend create(CollectionState state) {
        LogEntry first = new LogEntry.Announce(
                0,
                state.settings().dimension(),
                state.settings().metric(),
                new byte[0],
                state.active().language());
        return new LogAppend(
                newBatch(), 0, state.id(), encode(state, _ -> first), Set.copyOf(state.streams()), Set.of(), state);
    }

    /** Returns an append that adds entries, and leaves the collection's state as it is. */
    public static LogAppend write(LogHead head, Function<StreamId, LogEntry> entries) {
        return new LogAppend(
                newBatch(),
                head.revision(),
                head.state().id(),
                encode(head.state(), entries),
                Set.of(),
                Set.of(),
                null);
    }

    /** Returns an append that changes the collection's state, with the entries that tell the workers of the change. */
    public static LogAppend change(LogHead head, CollectionState next, Function<StreamId, LogEntry> entries) {
        return new LogAppend(
                newBatch(),
                head.revision(),
                next.id(),
                encode(next, entries),
                onlyIn(next, head.state()),
                onlyIn(head.state(), next),
                next);
    }

    /**
     * Returns an append that asks the replicas to erase what has been deleted so far, and records that in the state.
     */
    public static LogAppend erase(LogHead head, long nowMillis) {
        return change(
                head,
                head.state().withLastErasure(new ErasureRequest(head.sequence() + 1, nowMillis)),
                _ -> new LogEntry.Erase());
    }

    /** Tells whether {@link #erase} made it. */
    public boolean erases() {
        return state != null && entries.values().stream().anyMatch(EntryCodec::isErase);
    }

    /** Returns the size of all the entries together. */
    public long bytes() {
        long bytes = 0;
        for (byte[] entry : entries.values()) {
            bytes += entry.length;
        }
        return bytes;
    }

    private static Map<StreamId, byte[]> encode(CollectionState state, Function<StreamId, LogEntry> entries) {
        Map<StreamId, byte[]> encoded = new LinkedHashMap<>();
        state.streams().forEach(stream -> encoded.put(stream, EntryCodec.encode(entries.apply(stream))));
        return encoded;
    }

    private static Set<StreamId> onlyIn(CollectionState state, CollectionState other) {
        Set<StreamId> streams = new HashSet<>(state.streams());
        other.streams().forEach(streams::remove);
        return streams;
    }

    private static long newBatch() {
        return UUID.randomUUID().getLeastSignificantBits();
    }
}
