package io.hakes.index.embedded;

import io.hakes.index.Tuning;
import io.hakes.index.build.Parallel;
import io.hakes.index.build.Sample;
import io.hakes.index.learn.Corpus;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.learn.Query;
import io.hakes.index.learn.Rows;
import io.hakes.index.learn.Validation;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.refine.Ranking;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.tune.HeldOut;
import io.hakes.index.tune.Probe;
import io.hakes.index.tune.Replay;
import java.util.Arrays;
import java.util.List;

/** Shows the builder, the trainer and the tuner one view. That never changes, so no row ever goes. */
record ViewCorpus(View view) implements Corpus {
    /** Queries that one thread takes at a time. */
    private static final int GROUP = 32;

    @Override
    public long size() {
        return view.points().live();
    }

    /** Leaves out the points that are held out for tuning. */
    @Override
    public Rows sample(int count, long seed) {
        long[] keys = split(seed).forFitting(count);
        return new Rows(keys, vectors(keys));
    }

    /** As {@link #sample}, for more points than should be held at once. */
    Sample largeSample(int count) {
        return Sample.of(split(0).forFitting(count), this::vectors);
    }

    List<Query> heldOut(int count) {
        long[] keys = split(1).forTuning(count);
        return Query.of(new Rows(keys, vectors(keys)));
    }

    /** Shows the tuner the active parameters. */
    List<List<Replay>> replay(List<Probe> probes) {
        View.Index index = view.requireIndex();
        Replay[] replays = new Replay[probes.size()];
        Parallel.forRanges(
                replays.length,
                1,
                (i, _) ->
                        replays[i] = Replay.of(index.codes(), index.generation().search(), probes.get(i)));
        return List.of(List.of(replays));
    }

    @Override
    public Neighbours[] search(float[][] queries, int k, Tuning tuning) {
        return searchWith(view.requireIndex().generation().search()).search(queries, k, tuning);
    }

    Validation.Search searchWith(SearchParameters parameters) {
        return (queries, k, tuning) -> {
            Ranking[] rankings = new Ranking[queries.length];
            Parallel.forRanges(queries.length, GROUP, (from, to) -> {
                for (int i = from; i < to; i++) {
                    rankings[i] = view.rank(parameters, queries[i], k, tuning);
                }
            });
            return neighbours(rankings);
        };
    }

    @Override
    public Neighbours[] searchExactly(float[][] queries, int k) {
        long at = view.points().sequence();
        return neighbours(Parallel.map(
                queries, GROUP, group -> view.table().rankAll(view.points(), group, at, k), Ranking[]::new));
    }

    @Override
    public float[][] vectors(long[] keys) {
        return view.vectors(Arrays.stream(keys)
                .mapToInt(key -> VectorTable.slot(view.points(), key))
                .toArray());
    }

    private HeldOut split(long seed) {
        return new HeldOut(
                size(),
                count -> Arrays.stream(keys(view.points().sample(count, seed)))
                        .boxed()
                        .toList(),
                seed);
    }

    private Neighbours[] neighbours(Ranking[] rankings) {
        return Arrays.stream(rankings)
                .map(ranking -> new Neighbours(keys(ranking.slots()), ranking.scores()))
                .toArray(Neighbours[]::new);
    }

    private long[] keys(int[] slots) {
        return Arrays.stream(slots).mapToLong(view.points().rows()::key).toArray();
    }
}
