package io.hakes.gateway.maintain;

import static java.util.Objects.requireNonNull;

import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.read.Answer;
import io.hakes.gateway.read.Effort;
import io.hakes.gateway.read.Reader;
import io.hakes.gateway.read.Search;
import io.hakes.gateway.read.Searcher;
import io.hakes.index.Tuning;
import io.hakes.index.build.Sample;
import io.hakes.index.learn.Corpus;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.learn.Query;
import io.hakes.index.learn.Rows;
import io.hakes.index.tune.HeldOut;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One generation of a collection, as the index's training sees it: through the stages, while writes go on. */
final class StageCorpus implements Corpus {
    private static final int FETCH_BYTES = 4 << 20;

    private final JobGeneration generation;
    private final Searcher searcher;
    private final Reader reader;

    StageCorpus(JobGeneration generation, Searcher searcher, Reader reader) {
        this.generation = generation;
        this.searcher = searcher;
        this.reader = reader;
    }

    @Override
    public long size() {
        return generation.step(route -> reader.count(route, null));
    }

    /** Leaves out the points that are held out for tuning. */
    @Override
    public Rows sample(int count, long seed) {
        return rows(split(seed).forFitting(count));
    }

    /** As {@link #sample}, for more points than should be held at once. */
    Sample largeSample(int count) {
        return Sample.of(split(1).forFitting(count), this::vectors);
    }

    /** Returns stored points that neither a build nor a training has drawn, and that so behave like unseen queries. */
    List<Query> heldOut(int count) {
        return Query.of(rows(split(1).forTuning(count)));
    }

    @Override
    public Neighbours[] search(float[][] queries, int k, Tuning tuning) {
        return search(FilterCall.Search.ACTIVE, queries, k, new Effort.Given(tuning));
    }

    @Override
    public Neighbours[] searchExactly(float[][] queries, int k) {
        return search(FilterCall.Search.ACTIVE, queries, k, new Effort.Exact());
    }

    /** Searches with any stored version of the search parameters. */
    Neighbours[] search(int version, float[][] queries, int k, Effort effort) {
        List<Search> searches = Arrays.stream(queries)
                .map(query -> new Search(query, k, null, effort, Include.NOTHING))
                .toList();
        return generation.step(route -> searcher.search(route, version, searches, false)).stream()
                .map(StageCorpus::neighbours)
                .toArray(Neighbours[]::new);
    }

    @Override
    public float[] @Nullable [] vectors(long[] keys) {
        int dimension = generation.route().state().settings().dimension();
        int atOnce = FETCH_BYTES / Float.BYTES / (dimension + 16);
        Map<Long, float[]> found = new HashMap<>();
        for (int from = 0; from < keys.length; from += atOnce) {
            long[] some = Arrays.copyOfRange(keys, from, Math.min(keys.length, from + atOnce));
            found.putAll(generation.step(route -> reader.vectors(route, some)));
        }
        return Arrays.stream(keys).mapToObj(found::get).toArray(float[][]::new);
    }

    private HeldOut split(long seed) {
        return new HeldOut(size(), count -> generation.step(route -> reader.sample(route, count, seed)), seed);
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

    private static Neighbours neighbours(Answer answer) {
        float[] scores = new float[answer.hits().size()];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = answer.hits().get(i).score();
        }
        return new Neighbours(answer.hits().stream().mapToLong(StoredPoint::key).toArray(), scores);
    }
}
