package io.hakes.index.embedded;

import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.build.Parallel;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.lifecycle.ManagedIndex;
import io.hakes.index.lifecycle.TrainingOutcome;
import io.hakes.index.lifecycle.TunedCurves;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.refine.Ranking;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.tune.Probe;
import io.hakes.index.tune.Replay;
import io.hakes.index.tune.SearchCostModel;
import java.util.Arrays;
import java.util.List;

/**
 * An embedded index, as it is built, trained and tuned. It reads one view throughout, so no row ever goes, and it
 * spreads its searches over the cores. Its user keeps builds away for as long as it is open.
 */
final class LocalIndex implements ManagedIndex, AutoCloseable {
    /** Queries that one thread takes at a time. */
    private static final int GROUP = 32;

    private final Store store;
    private final View view;

    /** That of the view, with the versions that have been added since. */
    private Generation generation;

    LocalIndex(Store store) {
        this.store = store;
        view = store.acquire();
        generation = view.generation();
    }

    @Override
    public int dimension() {
        return store.dimension;
    }

    @Override
    public Metric metric() {
        return store.metric;
    }

    @Override
    public long size() {
        return view.points().live();
    }

    @Override
    public long lastWrite() {
        return view.points().sequence();
    }

    @Override
    public List<Long> sampleKeys(int count, long seed) {
        return Arrays.stream(view.points().sample(count, seed))
                .mapToObj(view.points().rows()::key)
                .toList();
    }

    @Override
    public float[][] vectors(long[] keys) {
        return view.vectors(Arrays.stream(keys)
                .mapToInt(key -> VectorTable.slot(view.points(), key))
                .toArray());
    }

    @Override
    public Neighbours[] searchExactly(float[][] queries, int k) {
        return neighbours(Parallel.map(
                queries, GROUP, group -> view.table().rankAll(view.points(), group, lastWrite(), k), Ranking[]::new));
    }

    @Override
    public Neighbours[] search(int version, float[][] queries, int k, Tuning tuning) {
        SearchParameters parameters = generation.parameters(version);
        Ranking[] rankings = new Ranking[queries.length];
        Parallel.forRanges(queries.length, GROUP, (from, to) -> {
            for (int i = from; i < to; i++) {
                rankings[i] = view.scan(parameters, queries[i], k, null, ScanPlan.fixed(tuning), null);
            }
        });
        return neighbours(rankings);
    }

    @Override
    public List<List<Replay>> replay(int version, List<Probe> probes) {
        SearchParameters parameters = generation.parameters(version);
        Replay[] replays = new Replay[probes.size()];
        Parallel.forRanges(
                replays.length, 1, (i, _) -> replays[i] = Replay.of(view.codes(), parameters, probes.get(i)));
        return List.of(List.of(replays));
    }

    @Override
    public SearchCostModel cost() {
        InsertParameters insert = insertParameters();
        return new SearchCostModel(insert.dimension(), insert.reducedDimension(), insert.partitions());
    }

    @Override
    public InsertParameters insertParameters() {
        return generation.requireBuilt();
    }

    @Override
    public int activeVersion() {
        return view.generation().active();
    }

    @Override
    public int addVersion(SearchParameters learned) {
        generation = store.update(now -> now.with(learned));
        return generation.versions().size() - 1;
    }

    @Override
    public void storeCurves(TunedCurves curves) {
        curves.byVersion().forEach((version, curve) -> store.update(now -> now.tuned(version, curve)));
    }

    @Override
    public void finishTraining(TrainingOutcome outcome) {
        if (outcome.better()) {
            store.update(now -> now.activate(outcome.version()));
        }
    }

    @Override
    public void close() {
        view.close();
    }

    private Neighbours[] neighbours(Ranking[] rankings) {
        return Arrays.stream(rankings)
                .map(ranking -> new Neighbours(view.keys(ranking), ranking.scores()))
                .toArray(Neighbours[]::new);
    }
}
