package io.hakes.index.lifecycle;

import io.hakes.index.learn.Loss;
import io.hakes.index.learn.TrainListener;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.learn.Trainer;
import io.hakes.index.learn.Training;
import io.hakes.index.learn.Validation;
import io.hakes.index.params.InsertParameters;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Learns search parameters, and stores them as a new version. That becomes the active one only if it finds more of the
 * held-out queries' neighbours than the active one does, with both searched through the real stages.
 */
public final class IndexTraining {
    /** The points or the queries are too few, or all alike. Nothing has been changed. */
    public static final class NothingToLearnException extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        private NothingToLearnException(IllegalArgumentException cause) {
            super(cause.getMessage(), cause);
        }
    }

    private IndexTraining() {}

    /**
     * Runs a training.
     *
     * @param tuning if not null, it measures the old and the new version on the same queries before the swap, so that
     *     no search meets parameters whose recall is unknown
     */
    public static TrainingOutcome run(
            ManagedIndex index, TrainOptions options, @Nullable IndexTuning tuning, Progress progress) {
        int before = index.activeVersion();
        Training training = learn(index, options, progress);
        progress.report(0.6, "validating");
        int learned = index.addVersion(training.parameters());
        TrainingOutcome outcome = new TrainingOutcome(
                learned,
                recall(index, training.validation(), before),
                recall(index, training.validation(), learned),
                training.losses());
        if (tuning != null) {
            tuning.run(List.of(before, learned), progress.phase("tuning", 0.62, 1));
        }
        index.finishTraining(outcome);
        return outcome;
    }

    private static Training learn(ManagedIndex index, TrainOptions options, Progress progress) {
        InsertParameters insert = index.insertParameters();
        DoubleConsumer phase = progress.phase("training", 0, 0.6);
        try {
            return Trainer.train(insert, new IndexCorpus(index), options, new TrainListener() {
                @Override
                public void progress(double done) {
                    phase.accept(done);
                }

                @Override
                public void loss(Loss loss) {
                    progress.loss(loss);
                }
            });
        } catch (IllegalArgumentException e) {
            throw new NothingToLearnException(e);
        }
    }

    private static double recall(ManagedIndex index, Validation validation, int version) {
        return validation.recall((queries, k, tuning) -> index.search(version, queries, k, tuning));
    }
}
