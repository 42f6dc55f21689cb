package io.hakes.index.learn;

import org.jspecify.annotations.Nullable;

/**
 * What a training run may spend, and what it learns from. Start from {@link #defaults}.
 *
 * @param samples the most queries to learn from; fewer are used if the collection or the memory budget is smaller
 * @param epochs the most passes over them
 * @param queries raw queries to learn from and validate on, or null; stored points make up the number of samples
 * @param correcting whether the weights of a {@link io.hakes.index.params.Correction} are learned; the paper has none
 */
public record TrainOptions(int samples, int epochs, float @Nullable [][] queries, boolean correcting) {
    /** The fewest points, and the fewest queries, that training accepts. */
    public static final int MIN_SAMPLES = 200;

    private static final int MAX_EPOCHS = 1000;

    public TrainOptions {
        if (samples < MIN_SAMPLES) {
            throw new IllegalArgumentException("samples must be at least " + MIN_SAMPLES + ", but is " + samples);
        }
        if (epochs < 1 || epochs > MAX_EPOCHS) {
            throw new IllegalArgumentException("epochs must be from 1 to " + MAX_EPOCHS + ", but is " + epochs);
        }
        if (queries != null && queries.length < MIN_SAMPLES) {
            throw new IllegalArgumentException(
                    "training needs at least " + MIN_SAMPLES + " queries, but was given " + queries.length);
        }
    }

    public static TrainOptions defaults() {
        return new TrainOptions(20_000, 3, null, true);
    }

    public TrainOptions withSamples(int count) {
        return new TrainOptions(count, epochs, queries, correcting);
    }

    public TrainOptions withEpochs(int count) {
        return new TrainOptions(samples, count, queries, correcting);
    }

    public TrainOptions withQueries(float[][] sampleQueries) {
        return new TrainOptions(samples, epochs, sampleQueries, correcting);
    }

    public TrainOptions withoutCorrection() {
        return new TrainOptions(samples, epochs, queries, false);
    }
}
