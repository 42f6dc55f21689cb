package io.hakes.core.app;

import io.hakes.core.worker.CheckpointPolicy;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The {@code hakes.*} properties of every role.
 *
 * @param host the address to listen on
 * @param data the data directory
 * @param redis the URL of a cluster's Redis
 * @param group a filter worker's group
 * @param shard a refine worker's shard
 * @param advertise the base URL by which other nodes reach this one, if it is not the one that it listens on
 * @param lease how long a node still counts as present after its last heartbeat
 * @param membershipMemory how long a node stays in the member list after its lease has expired. The log is kept for it
 *     during that time
 * @param stageTimeout how long a worker has to answer an ordinary call
 * @param logLimit writers wait, and then get 429, while a stream holds more than this. In a standalone server the limit
 *     is on a collection's whole log
 * @param idleTimeout how long a collection must go without a read or a write to count as idle
 * @param memoryLimit the heap that a process's indexes may take, or null to derive it from the size of the heap
 * @param checkpoint when workers write checkpoints
 */
@ConfigurationProperties("hakes")
public record HakesProperties(
        @DefaultValue("127.0.0.1") String host,
        @DefaultValue("data") String data,
        @Nullable String redis,
        @DefaultValue("0") int group,
        @DefaultValue("0") int shard,
        @Nullable String advertise,
        @DefaultValue("5s") Duration lease,
        @DefaultValue("10m") Duration membershipMemory,
        @DefaultValue("10s") Duration stageTimeout,
        @DefaultValue("256MB") DataSize logLimit,
        @DefaultValue("30s") Duration idleTimeout,
        @Nullable DataSize memoryLimit,
        @DefaultValue CheckpointPolicy checkpoint) {

    public HakesProperties {
        if (group < 0 || shard < 0) {
            throw new IllegalArgumentException("groups and shards are numbered from 0");
        }
        if (membershipMemory.isNegative()) {
            throw new IllegalArgumentException("hakes.membership-memory cannot be negative");
        }
        if (memoryLimit != null
                && (memoryLimit.toBytes() <= 0
                        || memoryLimit.toBytes() >= Runtime.getRuntime().maxMemory())) {
            throw new IllegalArgumentException("hakes.memory-limit must be above zero, and below the heap of "
                    + (Runtime.getRuntime().maxMemory() >> 20) + " MB");
        }
        if (checkpoint.size().toBytes() * 2 > logLimit.toBytes()) {
            throw new IllegalArgumentException(
                    "hakes.log-limit must be at least twice hakes.checkpoint.size, or the log"
                            + " would fill before a checkpoint lets it be trimmed");
        }
    }

    public Path dataDirectory() {
        return Path.of(data).toAbsolutePath();
    }

    /** Leaves out the Redis URL, which may hold a password. */
    @Override
    public String toString() {
        return "HakesProperties[host=" + host + ", data=" + data + "]";
    }
}
