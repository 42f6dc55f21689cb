package io.hakes.gateway.maintain;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.job.JobContext;
import io.hakes.index.learn.Loss;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.lifecycle.IndexTraining;
import io.hakes.index.lifecycle.IndexTuning;
import io.hakes.index.lifecycle.Progress;
import io.hakes.index.lifecycle.TrainingOutcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The job that learns new search parameters with {@link IndexTraining}, and tunes them before they are activated. It
 * publishes the loss curve as a partial result while it runs.
 */
final class TrainJob implements Progress {
    private final JobContext context;
    private final DistributedIndex index;
    private final List<Loss> losses = new ArrayList<>();

    TrainJob(JobContext context, DistributedIndex index) {
        this.context = context;
        this.index = index;
    }

    Map<String, Object> run(TrainOptions asked) {
        index.requireRoomForVersion();
        List<float[]> real = index.queries().training();
        TrainOptions options;
        try {
            options = real.isEmpty() ? asked : asked.withQueries(real.toArray(float[][]::new));
        } catch (IllegalArgumentException tooFew) {
            return tuneOnly(tooFew);
        }
        try {
            TrainingOutcome outcome = IndexTraining.run(index, options, index.tuning(), this);
            Map<String, Object> result = new TreeMap<>(Map.ofEntries(
                    Map.entry("version", outcome.version()),
                    Map.entry("activated", outcome.better()),
                    Map.entry("validationRecall", outcome.recall()),
                    Map.entry("baselineRecall", outcome.baselineRecall()),
                    Map.entry("realQueries", real.size()),
                    Map.entry("losses", outcome.losses())));
            index.manuallyActivatedVersion().stream()
                    .filter(chosen -> chosen != outcome.version())
                    .forEach(chosen -> {
                        result.put("activated", false);
                        result.put(
                                "notActivated",
                                "Version " + chosen + " was activated while the training ran, and stays active."
                                        + " The new version " + outcome.version() + " can be activated by hand.");
                    });
            return result;
        } catch (IndexTraining.NothingToLearnException e) {
            return tuneOnly(e);
        } catch (IndexTuning.NothingToTuneException e) {
            throw ErrorCode.INVALID_REQUEST.because(HakesException.describe(e));
        }
    }

    @Override
    public void report(double done, String phase) {
        context.progress(done, phase);
    }

    @Override
    public void loss(Loss loss) {
        losses.add(loss);
        context.publishPartialResult(Map.of("losses", List.copyOf(losses)));
    }

    /**
     * Only tunes, because the queries or the points are too few, or the points are all alike. The job still succeeds,
     * since an automatic retry would have the same result.
     */
    private Map<String, Object> tuneOnly(IllegalArgumentException reason) {
        Map<String, Object> result = new TreeMap<>();
        try {
            result.putAll(TuneJob.tune(context, index));
        } catch (IndexTuning.NothingToTuneException _) {
            result.put("version", index.activeVersion());
        }
        index.markTrained();
        String cause = HakesException.describe(reason);
        result.putAll(Map.of("activated", false, "reason", cause, Job.SKIPPED, "Nothing was trained: " + cause + "."));
        return result;
    }
}
