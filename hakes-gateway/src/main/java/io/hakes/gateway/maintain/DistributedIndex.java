package io.hakes.gateway.maintain;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.TuningResult;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.read.SearchResult;
import io.hakes.gateway.read.VectorSearch;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.lifecycle.IndexTuning;
import io.hakes.index.lifecycle.ManagedIndex;
import io.hakes.index.lifecycle.TrainingOutcome;
import io.hakes.index.lifecycle.TunedCurves;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.search.Effort;
import io.hakes.index.tune.Probe;
import io.hakes.index.tune.RecallCurve;
import io.hakes.index.tune.Replay;
import io.hakes.index.tune.SearchCostModel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/**
 * Presents one generation of a collection as the {@link ManagedIndex} that the index library builds, trains and tunes.
 * It reads through the filter and refine workers, and makes its changes through the log, while writes continue. It
 * belongs to one job, and its methods block.
 *
 * @param services the gateway's components that make those calls
 * @param generation the generation
 * @param queries the real queries of the job
 * @param manualActivations the generation's {@link BuiltIndex#manualActivations} when the job was submitted
 */
record DistributedIndex(JobServices services, JobGeneration generation, JobQueries queries, int manualActivations)
        implements ManagedIndex {
    private static final int FETCH_BYTES = 4 << 20;

    /** Probes per call. It is small, so that a batch is spread over a worker's cores. */
    private static final int PROBES_PER_CALL = 16;

    /** For a job that does not train the active generation, and so cannot conflict with a manual activation. */
    DistributedIndex(JobServices services, JobGeneration generation, JobQueries queries) {
        this(services, generation, queries, 0);
    }

    IndexTuning tuning() {
        return new IndexTuning(this, queries.tuning());
    }

    @Override
    public int dimension() {
        return generation.route().state().settings().dimension();
    }

    @Override
    public Metric metric() {
        return generation.route().state().settings().metric();
    }

    @Override
    public long size() {
        return generation.step(route -> services.reader().count(route, null));
    }

    @Override
    public long lastWrite() {
        return generation.route().minSequence();
    }

    @Override
    public List<Long> sampleKeys(int count, long seed) {
        return generation.step(route -> services.reader().sample(route, count, seed));
    }

    @Override
    public float[] @Nullable [] vectors(long[] keys) {
        int atOnce = FETCH_BYTES / Float.BYTES / (dimension() + 16);
        Map<Long, float[]> found = new HashMap<>();
        for (int from = 0; from < keys.length; from += atOnce) {
            long[] some = Arrays.copyOfRange(keys, from, Math.min(keys.length, from + atOnce));
            found.putAll(generation.step(route -> services.reader().vectors(route, some)));
        }
        return Arrays.stream(keys).mapToObj(found::get).toArray(float[][]::new);
    }

    @Override
    public Neighbours[] searchExactly(float[][] vectors, int k) {
        return neighbours(FilterCall.Search.ACTIVE, vectors, k, new Effort.Exact());
    }

    @Override
    public Neighbours[] search(int version, float[][] vectors, int k, Tuning tuning) {
        return neighbours(version, vectors, k, new Effort.Given(tuning));
    }

    @Override
    public List<List<Replay>> replay(int version, List<Probe> probes) {
        return generation.step(route -> Flux.fromIterable(route.groups())
                .flatMap(group -> Flux.fromIterable(probes)
                        .buffer(PROBES_PER_CALL)
                        .flatMapSequential(some ->
                                services.transport().call(route.target(group), new FilterCall.Trace(some, version)))
                        .flatMapIterable(replays -> replays)
                        .collectList())
                .collectList());
    }

    @Override
    public SearchCostModel cost() {
        BuiltIndex index = generation.index();
        return new SearchCostModel(dimension(), index.reducedDimension(), index.partitions());
    }

    @Override
    public InsertParameters insertParameters() {
        return InsertParameters.fromBytes(generation.step(route ->
                services.transport().call(route.target(route.anyGroup()), new FilterCall.ReadInsertParameters())));
    }

    @Override
    public int activeVersion() {
        return generation.index().activeVersion();
    }

    @Override
    public int addVersion(SearchParameters learned) {
        return generation.add(learned, true);
    }

    @Override
    public void storeCurves(TunedCurves curves) {
        generation.change(index -> {
            BuiltIndex changed = index;
            for (Map.Entry<Integer, RecallCurve> curve : curves.byVersion().entrySet()) {
                TuningResult tuned = new TuningResult(
                        curve.getValue(), curves.queries(), curves.realQueries(), curves.points(), curves.sequence());
                changed = changed.change(curve.getKey(), version -> version.with(tuned));
            }
            return changed;
        });
    }

    @Override
    public void finishTraining(TrainingOutcome outcome) {
        generation.passPointOfNoReturnIfActive();
        generation.change(index -> {
            if (index.version(outcome.version()).isEmpty()) {
                throw ErrorCode.JOB_CONFLICT.because("the training was given up while its gateway was out of touch");
            }
            boolean operatorHasChosen = index.manualActivations() != manualActivations;
            return index.change(
                            outcome.version(), stored -> stored.validated(outcome.recall(), outcome.baselineRecall()))
                    .trained(trainedOn())
                    .activate(outcome.better() && !operatorHasChosen ? outcome.version() : index.activeVersion());
        });
    }

    /** Returns the active version if an operator has activated one since the job was submitted. */
    OptionalInt manuallyActivatedVersion() {
        BuiltIndex index = generation.index();
        return index.manualActivations() == manualActivations
                ? OptionalInt.empty()
                : OptionalInt.of(index.activeVersion());
    }

    /** Throws a 507 if the workers have no memory for another version. It is called before the training starts. */
    void requireRoomForVersion() {
        CollectionRoute route = generation.route();
        services.parameters().requireRoom(route.state(), route.generation());
    }

    /** Records a training that had nothing to learn, so that automatic maintenance does not start it again. */
    void markTrained() {
        generation.change(index -> index.trained(trainedOn()));
    }

    private int trainedOn() {
        return queries.training().isEmpty() ? 0 : queries.size();
    }

    private Neighbours[] neighbours(int version, float[][] vectors, int k, Effort effort) {
        List<VectorSearch> searches = Arrays.stream(vectors)
                .map(query -> new VectorSearch(query, k, null, effort, Include.NOTHING))
                .toList();
        return generation.step(route -> services.searcher().search(route, version, searches, false)).stream()
                .map(DistributedIndex::neighbours)
                .toArray(Neighbours[]::new);
    }

    private static Neighbours neighbours(SearchResult result) {
        float[] scores = new float[result.hits().size()];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = result.hits().get(i).score();
        }
        return new Neighbours(result.hits().stream().mapToLong(StoredPoint::key).toArray(), scores);
    }
}
