package io.hakes.core.worker;

import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogPosition;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A worker's record of one collection: its replicas here, and what was last read from its log. Only
 * {@link CollectionTracker}'s thread changes it.
 */
final class TrackedCollection {
    final String id;

    /** Its replicas on this worker. There are none until its head has been read. */
    volatile List<ReplicaHandle> handles = List.of();

    /** Null until its head has been read. */
    volatile @Nullable String name;

    /** The end of its log when that was last read. */
    @Nullable
    LogPosition head;

    /** The streams and the last generation with which the handles and the directories were last reconciled. */
    @Nullable
    List<StreamId> streams;

    int lastGeneration;

    /** Whether its replicas must catch up before the worker is ready. */
    boolean awaited;

    TrackedCollection(String id) {
        this.id = id;
    }

    @Nullable
    ReplicaHandle handle(StreamId stream) {
        for (ReplicaHandle handle : handles) {
            if (handle.stream.equals(stream)) {
                return handle;
            }
        }
        return null;
    }

    /** Tells whether its head has been read, and none of its streams is assigned to this worker. */
    boolean isElsewhere() {
        return name != null && handles.isEmpty();
    }

    /** Removes and returns the handle of the stream with this name, if there is one. */
    Optional<ReplicaHandle> remove(String stream) {
        Optional<ReplicaHandle> found = handles.stream()
                .filter(handle -> handle.stream.name().equals(stream))
                .findFirst();
        handles = handles.stream()
                .filter(handle -> !handle.stream.name().equals(stream))
                .toList();
        return found;
    }
}
