package io.hakes.gateway.maintain;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.Tuned;
import io.hakes.core.error.ErrorCode;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.Route;
import io.hakes.index.learn.Query;
import io.hakes.index.tune.Cost;
import io.hakes.index.tune.Tuner;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;

/** Measures the recall curve of stored versions of the search parameters, through the real stages. */
final class TuneJob {
    private final JobContext context;
    private final JobGeneration generation;
    private final JobQueries real;

    TuneJob(JobContext context, JobGeneration generation, JobQueries real) {
        this.context = context;
        this.generation = generation;
        this.real = real;
    }

    /** Tunes the active version. */
    Map<String, Object> run() {
        int version = generation.index().activeVersion();
        Tuned tuned = tune(List.of(version), context.phase("tuning", 0, 1)).getFirst();
        return new TreeMap<>(
                Map.of("version", version, "queries", tuned.queries(), "realQueries", tuned.realQueries()));
    }

    /** Measures these versions on the same queries, and stores their curves. */
    List<Tuned> tune(List<Integer> versions, DoubleConsumer progress) {
        BuiltIndex index = generation.index();
        Route start = generation.route();
        StageCorpus corpus = generation.corpus();
        int dimension = start.state().settings().dimension();
        long points = corpus.size();
        if (points == 0) {
            throw ErrorCode.INVALID_REQUEST.because("there is nothing to tune on: the collection is empty");
        }
        List<Query> queries = real.tuning().isEmpty()
                ? corpus.heldOut(Tuner.MAX_QUERIES)
                : Query.given(real.tuning().toArray(float[][]::new), dimension, Tuner.MAX_QUERIES, new Random(1));
        Cost cost = new Cost(dimension, index.reducedDimension(), index.partitions());
        List<Tuner.Subject> subjects = versions.stream().map(this::subject).toList();
        List<Tuned> results = Tuner.tune(corpus, queries, cost, subjects, progress).stream()
                .map(curve -> new Tuned(curve, queries.size(), !real.tuning().isEmpty(), points, start.minSequence()))
                .toList();
        generation.change(now -> {
            BuiltIndex changed = now;
            for (int i = 0; i < versions.size(); i++) {
                Tuned tuned = results.get(i);
                changed = changed.change(versions.get(i), version -> version.with(tuned));
            }
            return changed;
        });
        return results;
    }

    private Tuner.Subject subject(int version) {
        return probes -> generation.replay(version, probes);
    }
}
