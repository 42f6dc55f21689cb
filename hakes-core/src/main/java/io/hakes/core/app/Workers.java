package io.hakes.core.app;

import io.hakes.core.collection.Role;
import io.hakes.core.log.LogEntry;
import io.hakes.core.worker.Assignment;
import io.hakes.core.worker.IdlePolicy;
import io.hakes.core.worker.Peers;
import io.hakes.core.worker.Shared;
import io.hakes.core.worker.Stage;
import io.hakes.core.worker.Worker;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes this process's workers: of one group or shard in a cluster, where there are peers, and of all otherwise. */
public final class Workers {
    private final HakesProperties properties;
    private final Shared shared;
    private final MeterRegistry meters;
    private final @Nullable Peers peers;

    Workers(HakesProperties properties, Shared shared, @Nullable Peers peers, MeterRegistry meters) {
        this.meters = meters;
        this.properties = properties;
        this.shared = shared;
        this.peers = peers;
    }

    public Worker create(Role role, Function<LogEntry.Announce, Stage> newStage) {
        int number = role == Role.FILTER ? properties.group() : properties.shard();
        // Just short of the gateway's time limit, so that a replica that is behind gets to say so.
        Duration patience = properties.stageTimeout().multipliedBy(4).dividedBy(5);
        Path directory = properties.dataDirectory().resolve(role.label());
        Assignment assignment = new Assignment(
                role,
                peers == null ? null : number,
                directory,
                properties.checkpoint(),
                patience,
                IdlePolicy.forHeap(properties.idleTimeout()));
        return new Worker(assignment, newStage, shared, peers, meters);
    }
}
