package io.hakes.core.worker;

import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogPosition;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a worker remembers of one collection. Only {@link CollectionTracker}'s thread changes it. */
final class TrackedCollection {
    final String id;

    /** Its replicas on this worker. There are none until its head has been read. */
    volatile List<ReplicaSlot> slots = List.of();

    /** Null until its head has been read. */
    volatile @Nullable String name;

    /** The end of its log when that was last read. */
    @Nullable
    LogPosition head;

    /** The streams and the last generation that the slots and the directories have been matched with. */
    @Nullable
    List<StreamId> streams;

    int lastGeneration;

    /** Whether the worker is not ready until its replicas have caught up. */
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

    /** Tells whether it is known to have no stream that is this worker's. */
    boolean isElsewhere() {
        return name != null && slots.isEmpty();
    }

    /** Gives up the slot of the stream with this name, if it has one. */
    Optional<ReplicaSlot> remove(String stream) {
        Optional<ReplicaSlot> found =
                slots.stream().filter(slot -> slot.stream.name().equals(stream)).findFirst();
        slots = slots.stream()
                .filter(slot -> !slot.stream.name().equals(stream))
                .toList();
        return found;
    }
}
