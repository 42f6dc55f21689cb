package io.hakes.index.learn;

import io.hakes.index.Tuning;
import io.hakes.index.params.Centring;
import io.hakes.index.params.Centroids;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.scan.DefaultTuning;
import io.hakes.index.task.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleConsumer;

/** Learns search parameters for a built index, from the index's own answers to sampled queries. */
public final class Trainer {
    private static final int VALIDATION_QUERIES = 500;
    private static final int VALIDATION_CANDIDATES = 2 * Validation.K + 1;

    /** The queries hold at most this many floats. */
    private static final int QUERY_FLOATS = Workspace.FLOATS / 2;

    private Trainer() {}

    /**
     * Trains on the calling thread and every core, in bounded memory. It changes nothing in the corpus.
     *
     * @throws IllegalArgumentException if there are too few points or queries to learn from
     */
    public static Training train(InsertParameters insert, Corpus corpus, TrainOptions options, TrainListener listener) {
        Random random = new Random(0);
        List<Query> queries = queries(insert, corpus, options, random, () -> listener.progress(0));
        int eligible =
                options.queries() instanceof float[][] given ? Math.min(given.length, queries.size()) : queries.size();
        List<Query> heldOut = queries.subList(0, Math.min(VALIDATION_QUERIES, eligible / 4));
        List<Query> rest = queries.subList(heldOut.size(), queries.size());

        NeighbourStore store = new NeighbourStore(insert);
        List<Example> checks = Examples.gather(insert, corpus, heldOut, store, phase(listener, 0, 0.02));
        List<Example> examples = Examples.gather(insert, corpus, rest, store, phase(listener, 0.02, 0.4));
        if (checks.isEmpty() || examples.isEmpty()) {
            throw new IllegalArgumentException(
                    "there is nothing to learn: no query has neighbours that differ in score");
        }

        Centring centring = insert.reduction().centring();
        List<Loss> losses = new ArrayList<>();
        Descent descent = new Descent(new Objective(centring, store, examples), examples, checks);
        Weights weights = descent.run(Weights.of(insert), options, random, phase(listener, 0.4, 0.7), loss -> {
            losses.add(loss);
            listener.loss(loss);
        });

        Centroids recomputed = SearchCentroids.recompute(
                insert, weights.reduction(insert), corpus, random, phase(listener, 0.7, 0.85));
        SearchParameters learned = SearchCentroids.better(
                insert,
                corpus,
                heldOut,
                weights.toParameters(insert, recomputed),
                weights.toParameters(insert, insert.centroids()));

        // Last, so that writes have had the least time to change the answers.
        Tuning tuning = Tuning.of(DefaultTuning.of(insert, Validation.K).nprobe(), VALIDATION_CANDIDATES);
        Validation validation = new Validation(insert.metric(), heldOut, corpus, tuning, phase(listener, 0.85, 1));
        listener.progress(1);
        return new Training(learned, List.copyOf(losses), validation);
    }

    private static List<Query> queries(
            InsertParameters insert, Corpus corpus, TrainOptions options, Random random, Runnable afterBatch) {
        long size = corpus.size();
        if (size < TrainOptions.MIN_SAMPLES) {
            throw new IllegalArgumentException(
                    "training needs at least " + TrainOptions.MIN_SAMPLES + " points, but there are " + size);
        }
        int count = Math.min(options.samples(), QUERY_FLOATS / Math.max(64, insert.dimension())) + VALIDATION_QUERIES;
        float[][] given = options.queries();
        // Real queries come first, so that they are the ones held out. Stored points make up the number.
        List<Query> queries =
                new ArrayList<>(given == null ? List.of() : Query.given(given, insert.dimension(), count, random));
        queries.addAll(Query.sampled(corpus, (int) Math.min(count - queries.size(), size), random, afterBatch));
        return queries;
    }

    private static DoubleConsumer phase(TrainListener listener, double from, double to) {
        return done -> listener.progress(from + done * (to - from));
    }
}
