package io.hakes.index.tune;

import io.hakes.index.learn.Corpus;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.learn.Query;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/** Measures a {@link RecallCurve} on queries that the index was not fitted to, against their exact answers. */
public final class Tuner {
    /** More queries than this would narrow the margin by less than they cost. */
    public static final int MAX_QUERIES = 3000;

    private static final int BATCH = 64;

    /** One set of search parameters, as the tuner sees it. */
    @FunctionalInterface
    public interface Subject {
        /** Returns, for each filter group, the replay of each probe. */
        List<List<Replay>> replay(List<Probe> probes);
    }

    private Tuner() {}

    /** Returns a curve for each subject. The exact answers are most of the work, and they are shared. */
    public static List<RecallCurve> tune(
            Corpus corpus, List<Query> queries, SearchCostModel cost, List<Subject> subjects, DoubleConsumer progress) {

        if (queries.isEmpty()) {
            throw new IllegalArgumentException("there is nothing to tune on: the collection is empty");
        }
        List<TuningStats> tallies =
                subjects.stream().map(_ -> new TuningStats(cost)).toList();
        for (int first = 0; first < queries.size(); first += BATCH) {
            progress.accept((double) first / queries.size());
            List<Query> batch = queries.subList(first, Math.min(queries.size(), first + BATCH));
            // One more to see ties by, and one more for the query's own row.
            Neighbours[] exact = corpus.searchExactly(Query.vectorsOf(batch), TuningGrid.MAX_K + 2);
            Arrays.setAll(exact, i -> batch.get(i).others(exact[i], TuningGrid.MAX_K + 1));
            List<Probe> probes = IntStream.range(0, exact.length)
                    .mapToObj(i ->
                            new Probe(batch.get(i).vector(), batch.get(i).key().orElse(Probe.NO_ROW), exact[i].keys()))
                    .toList();
            for (int s = 0; s < subjects.size(); s++) {
                tallies.get(s).add(subjects.get(s).replay(probes), exact);
            }
        }
        return tallies.stream().map(TuningStats::curve).toList();
    }
}
