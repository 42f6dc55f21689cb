package io.hakes.client;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A collection, as the server describes it. {@code count} and {@code size} are null while their workers cannot be
 * asked, {@code activeParameters} until the index is built, and {@code measuredRecall} until recall has been measured.
 * {@code ttlSeconds} is null unless points expire that long after their last upsert, {@code text} unless it has a
 * keyword index, and {@code embedder} unless the server makes its vectors. {@code id} tells it from a dropped
 * collection of the same name, and {@code jobIds} names its own jobs; a server of the first release gives neither.
 */
public record CollectionInfo(
        String name,
        int dimension,
        Metric metric,
        @Nullable Long count,
        double targetRecall,
        Sharding sharding,
        Index index,
        @Nullable Integer activeParameters,
        @Nullable MeasuredRecall measuredRecall,
        @Nullable Size size,
        @Nullable Long ttlSeconds,
        @Nullable TextIndex text,
        @Nullable String embedder,
        boolean multiTenant,
        @Nullable String id,
        @Nullable List<String> jobIds) {

    /** Describes a collection without its id and its jobs. */
    public CollectionInfo(
            String name,
            int dimension,
            Metric metric,
            @Nullable Long count,
            double targetRecall,
            Sharding sharding,
            Index index,
            @Nullable Integer activeParameters,
            @Nullable MeasuredRecall measuredRecall,
            @Nullable Size size,
            @Nullable Long ttlSeconds,
            @Nullable TextIndex text,
            @Nullable String embedder,
            boolean multiTenant) {
        this(
                name,
                dimension,
                metric,
                count,
                targetRecall,
                sharding,
                index,
                activeParameters,
                measuredRecall,
                size,
                ttlSeconds,
                text,
                embedder,
                multiTenant,
                null,
                null);
    }

    /** Describes a collection that has no tenants. */
    public CollectionInfo(
            String name,
            int dimension,
            Metric metric,
            @Nullable Long count,
            double targetRecall,
            Sharding sharding,
            Index index,
            @Nullable Integer activeParameters,
            @Nullable MeasuredRecall measuredRecall,
            @Nullable Size size,
            @Nullable Long ttlSeconds,
            @Nullable TextIndex text,
            @Nullable String embedder) {
        this(
                name,
                dimension,
                metric,
                count,
                targetRecall,
                sharding,
                index,
                activeParameters,
                measuredRecall,
                size,
                ttlSeconds,
                text,
                embedder,
                false);
    }

    /** Describes a collection that has no time to live, no keyword index and no embedder. */
    public CollectionInfo(
            String name,
            int dimension,
            Metric metric,
            @Nullable Long count,
            double targetRecall,
            Sharding sharding,
            Index index,
            @Nullable Integer activeParameters,
            @Nullable MeasuredRecall measuredRecall,
            @Nullable Size size) {
        this(
                name,
                dimension,
                metric,
                count,
                targetRecall,
                sharding,
                index,
                activeParameters,
                measuredRecall,
                size,
                null,
                null,
                null);
    }

    /** The keyword index. {@code state} is {@code building} or {@code ready}. */
    public record TextIndex(String language, String state) {}

    /** What one replica of each group and shard holds together. Tombstones are dead rows that await compaction. */
    public record Size(long tombstones, long filterBytes, long refineBytes) {}

    /** {@code state} is {@code exact}, {@code building} or {@code ready}; a tuned one has a recall curve. */
    public record Index(
            String state,
            @Nullable Integer reducedDimension,
            @Nullable Integer partitions,
            long buildThreshold,
            boolean autoMaintain,
            boolean tuned) {}

    /** Recall against exact search over {@code samples} queries, with its interval and the target then. */
    public record MeasuredRecall(double recall, double low, double high, long samples, Instant at, double target) {}
}
