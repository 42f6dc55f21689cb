package io.hakes.core.worker;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A worker's configuration: which streams it holds, where it stores them, and its policies.
 *
 * @param role its stage
 * @param number its group or shard; null in a standalone server, where one worker holds all those of its stage
 * @param directory where its checkpoints go
 * @param checkpointPolicy when it writes them
 * @param catchUpTimeout how long a call may wait for a replica to catch up
 * @param idle when it closes replicas
 * @param memory the account of its process
 */
public record WorkerAssignment(
        Role role,
        @Nullable Integer number,
        Path directory,
        CheckpointPolicy checkpointPolicy,
        Duration catchUpTimeout,
        IdlePolicy idle,
        MemoryAccount memory) {

    boolean includes(StreamId stream) {
        return stream.role() == role && (number == null || number == stream.number());
    }

    /** Returns the directory for replicas that have writes which the log has lost. Only an operator deletes them. */
    Path rescueDirectory() {
        return directory.resolveSibling("rescued");
    }
}
