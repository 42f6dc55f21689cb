package io.hakes.gateway.maintain;

import io.hakes.core.error.HakesException;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.read.Effort;
import io.hakes.index.learn.Loss;
import io.hakes.index.learn.TrainListener;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.learn.Trainer;
import io.hakes.index.learn.Training;
import io.hakes.index.learn.Validation;
import io.hakes.index.params.InsertParameters;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;

/**
 * Learns search parameters, stores them as a new version, and tunes it. It becomes the active one only if it finds more
 * of the held-out queries' neighbours than the active one does, both searched through the real stages.
 */
final class TrainJob {
    private final JobContext context;
    private final JobGeneration generation;
    private final JobQueries real;
    private final TuneJob tuning;

    TrainJob(JobContext context, JobGeneration generation, JobQueries real) {
        this.context = context;
        this.generation = generation;
        this.real = real;
        tuning = new TuneJob(context, generation, real);
    }

    Map<String, Object> run(TrainOptions options) {
        int before = generation.index().activeVersion();
        InsertParameters insert = generation.insertParameters();
        Training training;
        try {
            training = train(insert, options);
        } catch (IllegalArgumentException e) {
            return tuneOnly(HakesException.describe(e));
        }

        context.progress(0.6, "validating");
        int learned = generation.add(training.parameters(), true);
        double baseline = recall(training.validation(), before);
        double recall = recall(training.validation(), learned);

        // Before the swap, so that no search meets parameters whose recall is unknown. Both, so that they compare.
        tuning.tune(List.of(before, learned), context.phase("tuning", 0.62, 1));
        generation.change(index -> index.change(learned, stored -> stored.validated(recall, baseline))
                .trained(trainedOn())
                .activate(recall > baseline ? learned : index.activeVersion()));
        return new TreeMap<>(Map.of(
                "version",
                learned,
                "activated",
                recall > baseline,
                "validationRecall",
                recall,
                "baselineRecall",
                baseline,
                "realQueries",
                real.training().size(),
                "losses",
                training.losses()));
    }

    /** The points are too few or all alike. That is an answer, and trying again by itself would not change it. */
    private Map<String, Object> tuneOnly(String reason) {
        Map<String, Object> result = new TreeMap<>(tuning.run());
        generation.change(index -> index.trained(trainedOn()));
        result.putAll(Map.of("activated", false, "reason", reason));
        return result;
    }

    private Training train(InsertParameters insert, TrainOptions asked) {
        TrainOptions options = real.training().isEmpty()
                ? asked
                : asked.withQueries(real.training().toArray(float[][]::new));
        DoubleConsumer progress = context.phase("training", 0, 0.6);
        List<Loss> losses = new ArrayList<>();
        return Trainer.train(insert, generation.corpus(), options, new TrainListener() {
            @Override
            public void progress(double done) {
                progress.accept(done);
            }

            @Override
            public void loss(Loss loss) {
                losses.add(loss);
                context.resultSoFar(Map.of("losses", List.copyOf(losses)));
            }
        });
    }

    private int trainedOn() {
        return real.training().isEmpty() ? 0 : real.size();
    }

    private double recall(Validation validation, int version) {
        return validation.recall(
                (queries, k, given) -> generation.corpus().search(version, queries, k, new Effort.Given(given)));
    }
}
