package io.hakes.gateway.maintain;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.Head;
import io.hakes.core.stage.Call;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.read.Answer;
import io.hakes.gateway.read.Effort;
import io.hakes.gateway.read.Search;
import io.hakes.gateway.route.Route;
import io.hakes.index.Tuning;
import io.hakes.index.learn.Corpus;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.learn.Query;
import io.hakes.index.learn.Rows;
import io.hakes.index.tune.HeldOut;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One generation of a collection, as the index's training sees it: through the stages, while writes go on. */
final class StageCorpus implements Corpus {
    private static final int FETCH_BYTES = 4 << 20;

    private final Toolkit tools;
    private final JobContext context;
    private final int generation;

    StageCorpus(Toolkit tools, JobContext context, int generation) {
        this.tools = tools;
        this.context = context;
        this.generation = generation;
    }

    @Override
    public long size() {
        return step(route -> tools.reader().count(route, null));
    }

    /** Leaves out the points that are held out for tuning. */
    @Override
    public Rows sample(int count, long seed) {
        return rows(split(seed).forFitting(count));
    }

    /** Returns stored points that neither a build nor a training has drawn, and that so behave like unseen queries. */
    List<Query> heldOut(int count) {
        return Query.of(rows(split(1).forTuning(count)));
    }

    /** Emits about {@code count} keys of live rows, drawn from each shard in proportion to its size. */
    static Mono<List<Long>> sampleKeys(Toolkit tools, Route route, int count, long seed) {
        return tools.reader()
                .sizes(route, route.shards())
                .map(Call.Size::points)
                .collectList()
                .flatMap(sizes -> {
                    double share = count
                            / Math.max(
                                    1, sizes.stream().mapToDouble(size -> size).sum());
                    return Flux.fromIterable(route.shards())
                            .concatMap(shard -> tools.stages()
                                    .call(
                                            route.target(shard),
                                            new RefineCall.Sample(
                                                    (int) Math.ceil(share * sizes.get(shard.number())),
                                                    seed + shard.number())))
                            .flatMapIterable(
                                    sampled -> Arrays.stream(sampled).boxed().toList())
                            .collectList();
                });
    }

    private HeldOut split(long seed) {
        return new HeldOut(size(), count -> step(route -> sampleKeys(tools, route, count, seed)), seed);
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
        return step(route -> tools.searcher().search(route, version, searches, false)).stream()
                .map(StageCorpus::neighbours)
                .toArray(Neighbours[]::new);
    }

    /** A key does not say where its row lives, so every shard is asked. */
    @Override
    public float[] @Nullable [] vectors(long[] keys) {
        int atOnce = step(route ->
                Mono.just(FETCH_BYTES / Float.BYTES / (route.state().settings().dimension() + 16)));
        Map<Long, float[]> found = new HashMap<>();
        for (int from = 0; from < keys.length; from += atOnce) {
            RefineCall.Fetch fetch = new RefineCall.Fetch(
                    Arrays.copyOfRange(keys, from, Math.min(keys.length, from + atOnce)),
                    Include.VECTOR,
                    true,
                    Long.MAX_VALUE);
            found.putAll(step(route -> Flux.fromIterable(route.shards())
                    .flatMap(shard -> tools.stages().call(route.target(shard), fetch))
                    .flatMapIterable(points -> points)
                    .collectMap(StoredPoint::key, point -> requireNonNull(point.vector()))));
        }
        return Arrays.stream(keys).mapToObj(found::get).toArray(float[][]::new);
    }

    /** Runs a step on this generation, which must still exist. */
    <T> T step(Function<Route, Mono<T>> work) {
        return tools.step(context, head -> work.apply(Route.at(head).to(generation(head))));
    }

    BuiltIndex index() {
        return step(route ->
                Mono.justOrEmpty(route.generation().index()).switchIfEmpty(Mono.error(() -> notBuilt(route.state()))));
    }

    void change(UnaryOperator<BuiltIndex> change) {
        tools.step(context, head -> tools.parameters().change(head, generation(head), change));
    }

    static HakesException notBuilt(CollectionState collection) {
        return ErrorCode.INDEX_NOT_BUILT.because(
                "collection '" + collection.name() + "' has no index yet; run a build job first");
    }

    Generation generation(Head head) {
        return head.state().generations().stream()
                .filter(each -> each.number() == generation)
                .findFirst()
                .orElseThrow(() -> ErrorCode.JOB_CONFLICT.because("the index was rebuilt while the job ran"));
    }

    private static Neighbours neighbours(Answer answer) {
        float[] scores = new float[answer.hits().size()];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = answer.hits().get(i).score();
        }
        return new Neighbours(answer.hits().stream().mapToLong(StoredPoint::key).toArray(), scores);
    }
}
