package io.hakes.core.member;

import io.hakes.core.collection.StreamId;
import io.hakes.core.stage.StageCall;
import org.jspecify.annotations.Nullable;

/**
 * The status of one replica, as reported in its worker's heartbeat.
 *
 * @param collection the collection's id
 * @param stream the stream
 * @param ready whether it has caught up and serves
 * @param applied the last sequence number applied
 * @param checkpointed the last sequence number that its checkpoint covers
 * @param lag how many writes it was behind when it last read the log's head
 * @param size the points and tombstones of the table that serves, and the bytes of all its tables
 * @param problem why it cannot serve, if it cannot
 * @param checkpointProblem why its last checkpoint failed, if it did
 */
public record ReplicaStatus(
        String collection,
        StreamId stream,
        boolean ready,
        long applied,
        long checkpointed,
        long lag,
        StageCall.Size size,
        @Nullable String problem,
        @Nullable String checkpointProblem) {}
