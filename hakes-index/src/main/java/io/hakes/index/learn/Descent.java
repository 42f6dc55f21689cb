package io.hakes.index.learn;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/** Minimises the {@link Objective} in mini-batches, with a rate that warms up and then falls to zero. */
record Descent(Objective objective, List<Example> training, List<Example> validation) {
    private static final int BATCH = 256;
    private static final double PEAK_RATE = 0.02;
    private static final double WARM_UP = 0.1;

    /** The run stops when this many epochs in a row have not lowered the validation loss. */
    private static final int PATIENCE = 3;

    /** Returns the weights that had the lowest validation loss, which may be those it started from. */
    Weights run(Weights start, TrainOptions options, Random random, DoubleConsumer progress, Consumer<Loss> curve) {
        int epochs = options.epochs();
        Weights weights = start.copy();
        int width = weights.bias().length;
        int dimension = weights.matrix().length / width;
        List<Adam> optimisers = List.of(
                new Adam(weights.matrix(), 1 / Math.sqrt(dimension)),
                new Adam(weights.bias(), 1 / Math.sqrt(width)),
                new Adam(weights.codebook(), 1 / Math.sqrt(width)),
                new Adam(weights.correction(), options.correcting() ? 1 : 0));
        List<Example> order = new ArrayList<>(training);
        Weights best = start;
        double bestLoss = loss(start, validation);
        int bestEpoch = 0;
        curve.accept(new Loss(0, loss(start, training.subList(0, Math.min(training.size(), 4 * BATCH))), bestLoss));
        for (int epoch = 1; epoch <= epochs && epoch - bestEpoch <= PATIENCE; epoch++) {
            Collections.shuffle(order, random);
            double sum = 0;
            for (int first = 0; first < order.size(); first += BATCH) {
                List<Example> batch = order.subList(first, Math.min(order.size(), first + BATCH));
                double done = (epoch - 1 + (first + batch.size() / 2.0) / order.size()) / epochs;
                progress.accept(done);
                Objective.Result result = objective.evaluate(weights, batch);
                sum += result.loss() * batch.size();
                double rate = PEAK_RATE * Math.min(done / WARM_UP, (1 - done) / (1 - WARM_UP));
                for (int i = 0; i < optimisers.size(); i++) {
                    optimisers.get(i).step(result.gradient().arrays().get(i), rate);
                }
            }
            double loss = loss(weights, validation);
            if (!Double.isFinite(loss + sum)) {
                break;
            }
            curve.accept(new Loss(epoch, sum / order.size(), loss));
            if (loss < bestLoss) {
                best = weights.copy();
                bestLoss = loss;
                bestEpoch = epoch;
            }
        }
        return best;
    }

    private double loss(Weights weights, List<Example> examples) {
        return objective.evaluate(weights, examples).loss();
    }
}
