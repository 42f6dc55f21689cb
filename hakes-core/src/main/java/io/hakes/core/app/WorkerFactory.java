package io.hakes.core.app;

import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.Role;
import io.hakes.core.log.LogEntry;
import io.hakes.core.worker.IdlePolicy;
import io.hakes.core.worker.MemoryAccount;
import io.hakes.core.worker.PeerCheckpoints;
import io.hakes.core.worker.StageTable;
import io.hakes.core.worker.Worker;
import io.hakes.core.worker.WorkerAssignment;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/**
 * Creates this process's workers from its properties. In a cluster a worker holds one filter group or refine shard; in
 * a standalone server it holds all those of its stage. The workers of a process share one {@link MemoryAccount}.
 */
public final class WorkerFactory {
    private final HakesProperties properties;
    private final ClusterServices services;
    private final MeterRegistry meters;
    private final @Nullable PeerCheckpoints peers;
    private final MemoryAccount memory;

    WorkerFactory(
            HakesProperties properties,
            ClusterServices services,
            @Nullable PeerCheckpoints peers,
            MeterRegistry meters) {
        this.meters = meters;
        this.properties = properties;
        this.services = services;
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

    public Worker create(Role role, Function<LogEntry.Announce, StageTable> tableFactory) {
        int number = role == Role.FILTER ? properties.group() : properties.shard();
        // Shorter than the gateway's timeout, so that a lagging replica can respond with an error that says so.
        Duration catchUpTimeout = properties.stageTimeout().multipliedBy(4).dividedBy(5);
        Path directory = properties.dataDirectory().resolve(role.label());
        WorkerAssignment assignment = new WorkerAssignment(
                role,
                peers == null ? null : number,
                directory,
                properties.checkpoint(),
                catchUpTimeout,
                IdlePolicy.forHeap(properties.idleTimeout()),
                memory);
        return new Worker(assignment, tableFactory, services, peers, meters);
    }
}
