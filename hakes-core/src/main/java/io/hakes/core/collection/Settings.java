package io.hakes.core.collection;

import static java.util.Objects.requireNonNullElse;

import io.hakes.index.Metric;
import org.jspecify.annotations.Nullable;

/**
 * The settings that a user chose for a collection.
 *
 * @param dimension the length of each vector
 * @param metric how closeness is scored
 * @param targetRecall the recall that a search aims for unless it asks for another
 * @param reducedDimension for builds, or null to let the data decide
 * @param partitions for builds, or null to let the data decide
 * @param buildThreshold the number of points at which the first build starts automatically
 * @param autoMaintain whether any job starts automatically
 * @param timeToLive how long points are kept
 * @param language the requested language of the text index, or null for no such index. {@link Generation#language} is
 *     the one in use
 * @param embedding the model that embeds points and queries which have only text, or null for none
 * @param multiTenant whether each point belongs to a tenant, and is stored under an id of {@code TenantIds}
 */
public record Settings(
        int dimension,
        Metric metric,
        double targetRecall,
        @Nullable Integer reducedDimension,
        @Nullable Integer partitions,
        long buildThreshold,
        boolean autoMaintain,
        TimeToLive timeToLive,
        @Nullable String language,
        @Nullable EmbeddingModel embedding,
        boolean multiTenant) {

    /** Fills in the time to live, which the first release did not store. */
    public Settings {
        timeToLive = requireNonNullElse(timeToLive, TimeToLive.NONE);
    }

    /** Returns the default settings. */
    public static Settings defaults(int dimension, Metric metric) {
        return new Settings(dimension, metric, 0.95, null, null, 10_000, true, TimeToLive.NONE, null, null, false);
    }

    /** Returns a copy with new values for the settings that can be changed after creation. */
    public Settings with(double recall, boolean maintain, TimeToLive kept, @Nullable String text) {
        return new Settings(
                dimension,
                metric,
                recall,
                reducedDimension,
                partitions,
                buildThreshold,
                maintain,
                kept,
                text,
                embedding,
                multiTenant);
    }

    public Settings withEmbedding(@Nullable EmbeddingModel model) {
        return new Settings(
                dimension,
                metric,
                targetRecall,
                reducedDimension,
                partitions,
                buildThreshold,
                autoMaintain,
                timeToLive,
                language,
                model,
                multiTenant);
    }

    /** Returns the name of its embedder, if it has one. */
    public @Nullable String embedder() {
        return embedding == null ? null : embedding.embedder();
    }
}
