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
    volatile List<ReplicaSlot> slots = List.of();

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
    ReplicaSlot slot(StreamId stream) {
        for (ReplicaSlot slot : slots) {
            if (slot.stream.equals(stream)) {
                return slot;
            }
        }
        return null;
    }

    /** Tells whether its head has been read, and none of its streams is assigned to this worker. */
    boolean isElsewhere() {
        return name != null && slots.isEmpty();
    }

    /** Removes and returns the handle of the stream with this name, if there is one. */
    Optional<ReplicaSlot> remove(String stream) {
        Optional<ReplicaSlot> found =
                slots.stream().filter(slot -> slot.stream.name().equals(stream)).findFirst();
        slots = slots.stream()
                .filter(slot -> !slot.stream.name().equals(stream))
                .toList();
        return found;
    }
}
