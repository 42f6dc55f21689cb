package io.hakes.core.collection;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One set of search parameters. The numbers themselves are held by the filter workers.
 *
 * @param version unique within the collection, and rising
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
