package io.hakes.core.collection;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Describes one version of a generation's search parameters. These compare a query with the stored codes, so training
 * can replace them without encoding any vector again. The filter workers hold the parameters themselves.
 *
 * @param version unique within the collection, and increasing
 * @param learned false for the set that a build derives from the insert parameters
 * @param createdAt when it was stored
 * @param validationRecall its recall on the held-out queries of the training that made it
 * @param baselineRecall the recall, on the same queries, of the set that was active then
 * @param tuned its latest recall curve, if it has been tuned
 */
public record ParameterVersion(
        int version,
        boolean learned,
        Instant createdAt,
        @Nullable Double validationRecall,
        @Nullable Double baselineRecall,
        @Nullable TuningResult tuned) {
    public static ParameterVersion create(int version, boolean learned) {
        return new ParameterVersion(version, learned, Instant.now(), null, null, null);
    }

    public ParameterVersion validated(double recall, double baseline) {
        return new ParameterVersion(version, learned, createdAt, recall, baseline, tuned);
    }

    public ParameterVersion with(TuningResult latest) {
        return new ParameterVersion(version, learned, createdAt, validationRecall, baselineRecall, latest);
    }
}
