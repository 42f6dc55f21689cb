package io.hakes.index.learn;

import io.hakes.index.Tuning;
import io.hakes.index.params.Centring;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.scan.DefaultTuning;
import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/** Prepares the training data: each query's approximate neighbours, found by the index itself. */
final class Examples {
    private static final int NEIGHBOURS = 50;

    private Examples() {}

    /** Makes an example of each query in turn, until the store is full. */
    static List<Example> gather(
            InsertParameters insert,
            Corpus corpus,
            List<Query> queries,
            NeighbourStore store,
            DoubleConsumer progress) {
        Tuning tuning =
                Tuning.of(Math.ceilDiv(DefaultTuning.of(insert, Validation.K).nprobe(), 3), NEIGHBOURS * 3 / 2);
        List<Example> examples = new ArrayList<>();
        for (int first = 0; first < queries.size() && !store.isFull(); first += Query.BATCH) {
            double done = (double) first / queries.size();
            progress.accept(done);
            List<Query> batch = queries.subList(first, Math.min(queries.size(), first + Query.BATCH));
            Neighbours[] found = corpus.search(Query.vectorsOf(batch), NEIGHBOURS + 1, tuning);
            store.load(
                    corpus,
                    Arrays.stream(found)
                            .flatMapToLong(each -> Arrays.stream(each.keys()))
                            .toArray(),
                    () -> progress.accept(done));
            for (int i = 0; i < found.length; i++) {
                YieldPoint.reach();

                Query query = batch.get(i);
                Example example = example(
                        insert.reduction().centring(), query.vector(), query.others(found[i], NEIGHBOURS), store);
                // Equal scores have no order to learn.
                if (example.spread() > 0 && Double.isFinite(example.spread())) {
                    examples.add(example);
                }
            }
        }
        return examples;
    }

    private static Example example(Centring centring, float[] query, Neighbours found, NeighbourStore store) {
        int[] present = IntStream.range(0, found.keys().length)
                .filter(i -> store.numberOf(found.keys()[i]) != NeighbourStore.GONE)
                .toArray();
        double unit = centring.scale() * centring.scale();
        double queryFactor = centring.queryFactor(query);
        int[] numbers = new int[present.length];
        float[] scores = new float[present.length];
        for (int i = 0; i < present.length; i++) {
            double score = found.scores()[present[i]];
            double best = found.scores()[present[0]];
            numbers[i] = store.numberOf(found.keys()[present[i]]);
            double gap = switch (centring.metric()) {
                case COSINE -> score - best;
                case DOT -> (score - best) * queryFactor;
                case L2 -> (best * best - score * score) / 2;
            };
            scores[i] = (float) (gap * unit);
        }
        return new Example(query, numbers, scores);
    }
}
