package io.hakes.core.app;

import io.hakes.core.collection.Role;
import io.hakes.core.log.LogEntry;
import io.hakes.core.worker.Assignment;
import io.hakes.core.worker.IdlePolicy;
import io.hakes.core.worker.MemoryAccount;
import io.hakes.core.worker.Peers;
import io.hakes.core.worker.Shared;
import io.hakes.core.worker.Stage;
import io.hakes.core.worker.Worker;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/** Makes this process's workers: of one group or shard in a cluster, where there are peers, and of all otherwise. */
public final class Workers {
    private final HakesProperties properties;
    private final Shared shared;
    private final MeterRegistry meters;
    private final @Nullable Peers peers;
    private final MemoryAccount memory;

    Workers(HakesProperties properties, Shared shared, @Nullable Peers peers, MeterRegistry meters) {
        this.meters = meters;
        this.properties = properties;
        this.shared = shared;
        this.peers = peers;
        memory = new MemoryAccount(
                Runtime.getRuntime().maxMemory(),
                properties.memoryLimit() instanceof DataSize limit ? limit.toBytes() : null);
        Gauge.builder("hakes.memory.used.bytes", memory::used)
                .description("Heap that the indexes of this process have reserved")
                .register(meters);
        Gauge.builder("hakes.memory.limit.bytes", memory::limit)
                .description("Heap that they may reserve; writes get 507 at this limit")
                .register(meters);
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
                IdlePolicy.forHeap(properties.idleTimeout()),
                memory);
        return new Worker(assignment, newStage, shared, peers, meters);
    }
}
