package io.hakes.bench.faults;

import static io.hakes.bench.faults.Moment.ANY_TIME;
import static io.hakes.bench.faults.Moment.BUILD;
import static io.hakes.bench.faults.Moment.CHECKPOINT;
import static io.hakes.bench.faults.Moment.MIGRATION;
import static io.hakes.bench.faults.Moment.PEER_COPY;
import static io.hakes.bench.faults.Moment.RESHARD;
import static io.hakes.bench.faults.Moment.RESTORE;
import static io.hakes.bench.faults.Moment.SWAP;
import static java.util.Objects.requireNonNull;

import io.hakes.bench.faults.deployment.Disk.Trouble;
import io.hakes.bench.faults.deployment.Topology;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The faults: where each can happen, what it is aimed at, and how it is injected. */
enum Kind {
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

    List<Moment> moments() {
        return switch (this) {
            case KILL_SERVER, KILL_GATEWAY, KILL_FILTER, KILL_REFINE, KILL_REDIS -> List.of(Moment.values());
            case PAUSE_SERVER, PAUSE_GATEWAY, PAUSE_FILTER, PAUSE_REFINE, PAUSE_REDIS ->
                List.of(ANY_TIME, CHECKPOINT, BUILD, SWAP, RESHARD, PEER_COPY, RESTORE);
            case KILL_EVERYTHING -> List.of(ANY_TIME, RESHARD, MIGRATION);
            case CUT, STALL -> List.of(ANY_TIME, BUILD, SWAP, RESHARD, PEER_COPY, RESTORE);
            case SLOW, LOST_REPLY, REDIS_FULL -> List.of(ANY_TIME, BUILD, SWAP, RESHARD, RESTORE);
            case FULL_DISK, FAILED_SYNC -> List.of(ANY_TIME, CHECKPOINT, RESHARD, PEER_COPY, RESTORE, MIGRATION);
            default -> List.of(ANY_TIME);
        };
    }

    boolean needsDisk() {
        return this == FULL_DISK || this == FAILED_SYNC || this == TORN_LOG;
    }

    /** Returns the role that it strikes, if that is fixed. */
    @Nullable
    Role target() {
        return switch (this) {
            case KILL_SERVER, KILL_GATEWAY, PAUSE_SERVER, PAUSE_GATEWAY -> Role.GATEWAY;
            case KILL_FILTER, PAUSE_FILTER -> Role.FILTER;
            case KILL_REFINE, PAUSE_REFINE -> Role.REFINE;
            default -> null;
        };
    }

    Injury inject(Scene scene, Activity activity) throws IOException {
        return switch (this) {
            case KILL_SERVER, KILL_GATEWAY, KILL_FILTER, KILL_REFINE ->
                ProcessFaults.kill(requireNonNull(target()), scene, activity);
            case KILL_REDIS -> ProcessFaults.killRedis(scene);
            case KILL_EVERYTHING -> ProcessFaults.killEverything(scene);
            case PAUSE_SERVER, PAUSE_GATEWAY, PAUSE_FILTER, PAUSE_REFINE ->
                ProcessFaults.pause(requireNonNull(target()), scene, activity);
            case PAUSE_REDIS -> ProcessFaults.pauseRedis(scene);
            case CUT -> NetworkFaults.cut(scene, activity);
            case STALL -> NetworkFaults.stall(scene, activity);
            case SLOW -> NetworkFaults.slow(scene, activity);
            case LOST_REPLY -> NetworkFaults.loseReply(scene, activity);
            case REDIS_FULL -> new RedisFaults(scene).outOfMemory();
            case REDIS_FLUSH -> new RedisFaults(scene).flush();
            case REDIS_OLDER_LOG -> new RedisFaults(scene).olderLog();
            case FAILOVER -> new RedisFaults(scene).failOver();
            case FAILOVER_WITH_LOSS -> new RedisFaults(scene).failOverWithLoss();
            case FULL_DISK -> DiskFaults.fail(Trouble.FULL, scene, activity);
            case FAILED_SYNC -> DiskFaults.fail(Trouble.SYNC, scene, activity);
            case TORN_LOG -> DiskFaults.tearLog(scene);
            case FLIP_LOG -> Damage.LOG.flip(scene);
            case FLIP_WATERMARK -> Damage.WATERMARK.flip(scene);
            case FLIP_REGISTRY -> Damage.REGISTRY.flip(scene);
            case FLIP_MANIFEST -> Damage.MANIFEST.flip(scene);
            case FLIP_PAGE -> Damage.PAGE.flip(scene);
            case FLIP_SEGMENT -> Damage.SEGMENT.flip(scene);
            case FLIP_PARAMETERS -> Damage.PARAMETERS.flip(scene);
            case TRUNCATE_LOG -> Damage.LOG.truncate(scene);
            case TRUNCATE_WATERMARK -> Damage.WATERMARK.truncate(scene);
            case TRUNCATE_REGISTRY -> Damage.REGISTRY.truncate(scene);
            case TRUNCATE_MANIFEST -> Damage.MANIFEST.truncate(scene);
            case TRUNCATE_PAGE -> Damage.PAGE.truncate(scene);
            case TRUNCATE_SEGMENT -> Damage.SEGMENT.truncate(scene);
            case TRUNCATE_PARAMETERS -> Damage.PARAMETERS.truncate(scene);
        };
    }
}
