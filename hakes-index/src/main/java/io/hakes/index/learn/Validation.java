package io.hakes.index.learn;

import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;

/** Held-out queries with their exact answers, on which two sets of search parameters are compared. Immutable. */
public final class Validation {
    /** Recall is that of the ten nearest. */
    public static final int K = 10;

    /** Exact searches are slow, so they go in small batches, between which the run can be cancelled. */
    private static final int EXACT_BATCH = 64;

    /** A search with the parameters that are being judged; it answers as {@link Corpus#search} does. */
    @FunctionalInterface
    public interface Search {
        Neighbours[] search(float[][] queries, int k, Tuning tuning);
    }

    private final Metric metric;
    private final List<Query> queries;
    private final List<Neighbours> answers = new ArrayList<>();
    private final Tuning tuning;

    Validation(Metric metric, List<Query> queries, Corpus corpus, Tuning tuning, DoubleConsumer progress) {
        this.metric = metric;
        this.queries = List.copyOf(queries);
        this.tuning = tuning;
        for (int first = 0; first < queries.size(); first += EXACT_BATCH) {
            progress.accept((double) first / queries.size());
            List<Query> batch = queries.subList(first, Math.min(queries.size(), first + EXACT_BATCH));
            Neighbours[] found = corpus.searchExactly(Query.vectorsOf(batch), K + 1);
            for (int i = 0; i < found.length; i++) {
                answers.add(batch.get(i).others(found[i], K));
            }
        }
    }

    /** How many queries there are. */
    public int size() {
        return queries.size();
    }

    /** The share of the true neighbours that a search finds. Its tuning keeps few candidates, so differences show. */
    public double recall(Search search) {
        Neighbours[] results = search.search(Query.vectorsOf(queries), K + 1, tuning);
        long found = 0;
        long wanted = 0;
        for (int i = 0; i < queries.size(); i++) {
            float[] truth = answers.get(i).scores();
            wanted += truth.length;
            for (float score : queries.get(i).others(results[i], truth.length).scores()) {
                found += isAsGood(metric, score, truth[truth.length - 1]) ? 1 : 0;
            }
        }
        return wanted == 0 ? 1 : (double) found / wanted;
    }

    /** Tells whether a result counts as a true neighbour, by scoring as well as the last of them. */
    public static boolean isAsGood(Metric metric, float score, float lastTrue) {
        // Workers on different processors may round differently.
        float slack = 4 * Math.ulp(lastTrue);
        return metric == Metric.L2 ? score <= lastTrue + slack : score >= lastTrue - slack;
    }
}
