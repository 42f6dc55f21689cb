package io.hakes.core.worker;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a worker is to do.
 *
 * @param role its stage
 * @param number its group or shard; null in a standalone server, whose one worker of each stage takes them all
 * @param directory where its checkpoints go
 * @param checkpoints when it writes them
 * @param patience how long a call may wait for a replica to catch up
 * @param idle when it closes replicas
 * @param memory the account of its process
 */
public record WorkerAssignment(
        Role role,
        @Nullable Integer number,
        Path directory,
        CheckpointPolicy checkpoints,
        Duration patience,
        IdlePolicy idle,
        MemoryAccount memory) {

    boolean includes(StreamId stream) {
        return stream.role() == role && (number == null || number == stream.number());
    }

    /** Returns where points are kept that the log has lost. Only an operator deletes them. */
    Path rescued() {
        return directory.resolveSibling("rescued");
    }
}
