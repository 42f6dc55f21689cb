package io.hakes.core.worker;

import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogEntry;
import io.hakes.core.member.Member;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The configuration, services and threads that all the replicas of one worker share.
 *
 * @param assignment the worker's configuration
 * @param tableFactory creates a table of the worker's stage
 * @param services the log and the catalog
 * @param members supplies the member list as it was last read
 * @param peers null in a standalone server
 * @param threads the pools that the replicas' tasks run on
 */
record WorkerContext(
        WorkerAssignment assignment,
        Function<LogEntry.Announce, StageTable> tableFactory,
        ClusterServices services,
        Supplier<List<Member>> members,
        @Nullable PeerCheckpoints peers,
        WorkerThreads threads) {
    String nodeId() {
        return assignment.role().label() + "@" + services.address().get();
    }

    MemoryAccount memory() {
        return assignment.memory();
    }

    Path directory(String collection, StreamId stream) {
        return assignment.directory().resolve(collection, stream.name());
    }
}
