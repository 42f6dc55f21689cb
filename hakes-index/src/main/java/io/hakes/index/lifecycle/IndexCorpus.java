package io.hakes.index.lifecycle;

import static java.util.Objects.requireNonNull;

import io.hakes.index.Tuning;
import io.hakes.index.build.Sample;
import io.hakes.index.learn.Corpus;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.learn.Query;
import io.hakes.index.learn.Rows;
import io.hakes.index.tune.HeldOut;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The points of an index, split into those that parameters are fitted to and those that are held out for tuning. */
record IndexCorpus(ManagedIndex index) implements Corpus {
    @Override
    public long size() {
        return index.size();
    }

    /** Leaves out the points that are held out for tuning. */
    @Override
    public Rows sample(int count, long seed) {
        return rows(split(seed).forFitting(count));
    }

    /** As {@link #sample}, for more points than should be held at once. */
    Sample largeSample(int count) {
        return Sample.of(split(0).forFitting(count), index::vectors);
    }

    /** Returns stored points that neither a build nor a training has drawn, and that so behave like unseen queries. */
    List<Query> heldOut(int count) {
        return Query.of(rows(split(1).forTuning(count)));
    }

    @Override
    public Neighbours[] search(float[][] queries, int k, Tuning tuning) {
        return index.search(index.activeVersion(), queries, k, tuning);
    }

    @Override
    public Neighbours[] searchExactly(float[][] queries, int k) {
        return index.searchExactly(queries, k);
    }

    @Override
    public float[] @Nullable [] vectors(long[] keys) {
        return index.vectors(keys);
    }

    private HeldOut split(long seed) {
        return new HeldOut(size(), count -> index.sampleKeys(count, seed), seed);
    }

    /** Leaves out rows that have gone. */
    private Rows rows(long[] chosen) {
        float[] @Nullable [] vectors = vectors(chosen);
        int[] found = IntStream.range(0, chosen.length)
                .filter(i -> vectors[i] != null)
                .toArray();
        return new Rows(
                Arrays.stream(found).mapToLong(i -> chosen[i]).toArray(),
                Arrays.stream(found).mapToObj(i -> requireNonNull(vectors[i])).toArray(float[][]::new));
    }
}
