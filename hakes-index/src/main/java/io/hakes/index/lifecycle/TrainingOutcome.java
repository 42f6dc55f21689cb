package io.hakes.index.lifecycle;

import io.hakes.index.learn.Loss;
import java.util.List;

/**
 * What one training run achieved, on queries that it did not learn from.
 *
 * @param version the learned search parameters
 * @param baselineRecall the recall of the version that was active when the run began
 * @param recall the recall of the learned version
 * @param losses the loss curve
 */
public record TrainingOutcome(int version, double baselineRecall, double recall, List<Loss> losses) {
    /** Tells whether the learned version is to be activated. */
    public boolean better() {
        return recall > baselineRecall;
    }
}
