package io.hakes.bench.faults;

import static io.hakes.bench.faults.FaultTiming.ANY_TIME;
import static io.hakes.bench.faults.FaultTiming.BUILD;
import static io.hakes.bench.faults.FaultTiming.CHECKPOINT;
import static io.hakes.bench.faults.FaultTiming.ERASE;
import static io.hakes.bench.faults.FaultTiming.MIGRATION;
import static io.hakes.bench.faults.FaultTiming.PEER_COPY;
import static io.hakes.bench.faults.FaultTiming.RESHARD;
import static io.hakes.bench.faults.FaultTiming.RESTORE;
import static io.hakes.bench.faults.FaultTiming.SWAP;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.faults.deployment.FaultyDisk.FailureMode;
import io.hakes.bench.faults.deployment.Topology;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The kinds of fault: the topologies and timings that each applies to, and how it is injected. */
enum FaultKind {
    KILL_SERVER,
    KILL_GATEWAY,
    KILL_FILTER,
    KILL_REFINE,
    KILL_REDIS,
    KILL_EVERYTHING,
    PAUSE_SERVER,
    PAUSE_GATEWAY,
    PAUSE_FILTER,
    PAUSE_REFINE,
    PAUSE_REDIS,
    CUT,
    STALL,
    SLOW,
    LOST_REPLY,
    REDIS_FULL,
    REDIS_FLUSH,
    REDIS_OLDER_LOG,
    FAILOVER,
    FAILOVER_WITH_LOSS,
    FULL_DISK,
    FAILED_SYNC,
    TORN_LOG,
    FLIP_LOG,
    FLIP_WATERMARK,
    FLIP_REGISTRY,
    FLIP_MANIFEST,
    FLIP_PAGE,
    FLIP_SEGMENT,
    FLIP_PARAMETERS,
    TRUNCATE_LOG,
    TRUNCATE_WATERMARK,
    TRUNCATE_REGISTRY,
    TRUNCATE_MANIFEST,
    TRUNCATE_PAGE,
    TRUNCATE_SEGMENT,
    TRUNCATE_PARAMETERS;

    boolean occursIn(Topology topology) {
        return switch (this) {
            case KILL_SERVER, PAUSE_SERVER, TORN_LOG -> topology == Topology.STANDALONE;
            case FLIP_LOG, FLIP_WATERMARK, FLIP_REGISTRY, TRUNCATE_LOG, TRUNCATE_WATERMARK, TRUNCATE_REGISTRY ->
                topology == Topology.STANDALONE;
            case FULL_DISK, FAILED_SYNC, FLIP_MANIFEST, FLIP_PAGE, TRUNCATE_MANIFEST, TRUNCATE_PAGE ->
                topology != Topology.SENTINEL;
            case FLIP_SEGMENT, FLIP_PARAMETERS, TRUNCATE_SEGMENT, TRUNCATE_PARAMETERS -> topology != Topology.SENTINEL;
            case FAILOVER, FAILOVER_WITH_LOSS -> topology == Topology.SENTINEL;
            default -> topology == Topology.CLUSTER;
        };
    }

    List<FaultTiming> timings() {
        return switch (this) {
            case KILL_SERVER, KILL_GATEWAY, KILL_FILTER, KILL_REFINE, KILL_REDIS -> List.of(FaultTiming.values());
            case PAUSE_SERVER, PAUSE_GATEWAY, PAUSE_FILTER, PAUSE_REFINE, PAUSE_REDIS ->
                List.of(ANY_TIME, CHECKPOINT, BUILD, SWAP, RESHARD, PEER_COPY, RESTORE, ERASE);
            case KILL_EVERYTHING -> List.of(ANY_TIME, RESHARD, ERASE, MIGRATION);
            case CUT, STALL -> List.of(ANY_TIME, BUILD, SWAP, RESHARD, PEER_COPY, RESTORE, ERASE);
            case SLOW, LOST_REPLY, REDIS_FULL -> List.of(ANY_TIME, BUILD, SWAP, RESHARD, RESTORE);
            case FULL_DISK, FAILED_SYNC -> List.of(ANY_TIME, CHECKPOINT, RESHARD, PEER_COPY, RESTORE, MIGRATION);
            default -> List.of(ANY_TIME);
        };
    }

    boolean needsDisk() {
        return this == FULL_DISK || this == FAILED_SYNC || this == TORN_LOG;
    }

    /** Returns the role of the node that it hits, if that is fixed. */
    @Nullable
    Role target() {
        return switch (this) {
            case KILL_SERVER, KILL_GATEWAY, PAUSE_SERVER, PAUSE_GATEWAY -> Role.GATEWAY;
            case KILL_FILTER, PAUSE_FILTER -> Role.FILTER;
            case KILL_REFINE, PAUSE_REFINE -> Role.REFINE;
            default -> null;
        };
    }

    InjectedFault inject(FaultContext context, ServerOperation operation) throws IOException {
        return switch (this) {
            case KILL_SERVER, KILL_GATEWAY, KILL_FILTER, KILL_REFINE ->
                ProcessFaults.kill(requireNonNull(target()), context, operation);
            case KILL_REDIS -> ProcessFaults.killRedis(context);
            case KILL_EVERYTHING -> ProcessFaults.killEverything(context);
            case PAUSE_SERVER, PAUSE_GATEWAY, PAUSE_FILTER, PAUSE_REFINE ->
                ProcessFaults.pause(requireNonNull(target()), context, operation);
            case PAUSE_REDIS -> ProcessFaults.pauseRedis(context);
            case CUT -> NetworkFaults.cut(context, operation);
            case STALL -> NetworkFaults.stall(context, operation);
            case SLOW -> NetworkFaults.slow(context, operation);
            case LOST_REPLY -> NetworkFaults.loseReply(context, operation);
            case REDIS_FULL -> new RedisFaults(context).outOfMemory();
            case REDIS_FLUSH -> new RedisFaults(context).flush();
            case REDIS_OLDER_LOG -> new RedisFaults(context).olderLog();
            case FAILOVER -> new RedisFaults(context).failOver();
            case FAILOVER_WITH_LOSS -> new RedisFaults(context).failOverWithLoss();
            case FULL_DISK -> DiskFaults.fail(FailureMode.FULL, context, operation);
            case FAILED_SYNC -> DiskFaults.fail(FailureMode.SYNC, context, operation);
            case TORN_LOG -> DiskFaults.tearLog(context);
            case FLIP_LOG -> FileDamage.LOG.flip(context);
            case FLIP_WATERMARK -> FileDamage.WATERMARK.flip(context);
            case FLIP_REGISTRY -> FileDamage.REGISTRY.flip(context);
            case FLIP_MANIFEST -> FileDamage.MANIFEST.flip(context);
            case FLIP_PAGE -> FileDamage.PAGE.flip(context);
            case FLIP_SEGMENT -> FileDamage.SEGMENT.flip(context);
            case FLIP_PARAMETERS -> FileDamage.PARAMETERS.flip(context);
            case TRUNCATE_LOG -> FileDamage.LOG.truncate(context);
            case TRUNCATE_WATERMARK -> FileDamage.WATERMARK.truncate(context);
            case TRUNCATE_REGISTRY -> FileDamage.REGISTRY.truncate(context);
            case TRUNCATE_MANIFEST -> FileDamage.MANIFEST.truncate(context);
            case TRUNCATE_PAGE -> FileDamage.PAGE.truncate(context);
            case TRUNCATE_SEGMENT -> FileDamage.SEGMENT.truncate(context);
            case TRUNCATE_PARAMETERS -> FileDamage.PARAMETERS.truncate(context);
        };
    }
}
