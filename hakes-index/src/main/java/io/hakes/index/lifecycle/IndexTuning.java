package io.hakes.index.lifecycle;

import io.hakes.index.learn.Query;
import io.hakes.index.tune.RecallCurve;
import io.hakes.index.tune.SearchCostModel;
import io.hakes.index.tune.Tuner;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleConsumer;

/**
 * Measures the recall curves of stored versions of the search parameters, through the real stages.
 *
 * @param index whose versions are measured
 * @param realQueries queries that were not trained on; if there are none, stored points that nothing was fitted to
 *     stand in for them
 */
public record IndexTuning(ManagedIndex index, List<float[]> realQueries) {
    /** The index holds no points. Nothing has been changed. */
    public static final class NothingToTuneException extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        private NothingToTuneException() {
            super("there is nothing to tune on: the collection is empty");
        }
    }

    /** Measures these versions on the same queries, and stores their curves. */
    public TunedCurves run(List<Integer> versions, DoubleConsumer progress) {
        SearchCostModel cost = index.cost();
        long sequence = index.lastWrite();
        long points = index.size();
        if (points == 0) {
            throw new NothingToTuneException();
        }
        IndexCorpus corpus = new IndexCorpus(index);
        List<Query> queries = realQueries.isEmpty()
                ? corpus.heldOut(Tuner.MAX_QUERIES)
                : Query.given(realQueries.toArray(float[][]::new), index.dimension(), Tuner.MAX_QUERIES, new Random(1));
        List<RecallCurve> curves = Tuner.tune(
                corpus, queries, cost, versions.stream().map(this::subject).toList(), progress);
        Map<Integer, RecallCurve> byVersion = new HashMap<>();
        for (int i = 0; i < versions.size(); i++) {
            byVersion.put(versions.get(i), curves.get(i));
        }
        TunedCurves tuned = new TunedCurves(byVersion, queries.size(), !realQueries.isEmpty(), points, sequence);
        index.storeCurves(tuned);
        return tuned;
    }

    private Tuner.Subject subject(int version) {
        return probes -> index.replay(version, probes);
    }
}
