package io.hakes.gateway.maintain;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.FilterCall;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.MemoryEstimates;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.lifecycle.IndexBuild;
import io.hakes.index.lifecycle.IndexBuild.Fit;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The job that builds a new generation of a collection with {@link IndexBuild}. It performs the first build, a rebuild
 * and a change of sharding alike.
 *
 * <p>The new generation is announced, filled and activated through the log. If training was requested, it is trained
 * and tuned before it is activated. If the job stops at any point, the {@link MaintenanceScheduler} drops the
 * unfinished generation.
 */
final class BuildJob implements IndexBuild.Target {
    private final JobServices services;
    private final JobContext context;
    private final BuildOptions options;
    private final JobQueries queries;
    /** The new generation, from when it has been announced until it is activated. */
    private final JobGeneration pending;

    /** The collection's state when the job started. */
    private final CollectionState start;

    private final Map<String, Object> result = new TreeMap<>();
    private long points;
    private long announced;

    private BuildJob(JobServices services, JobContext context, BuildOptions options, JobQueries queries) {
        this.services = services;
        this.context = context;
        this.options = options;
        this.queries = queries;
        pending = new JobGeneration(services, context, this::requireOwnPending);
        start = dropUnfinished();
    }

    static Map<String, Object> run(JobServices services, JobContext context, BuildOptions options, JobQueries queries) {
        BuildJob job = new BuildJob(services, context, options, queries);
        // Training, if it follows, takes about as long as the rest.
        double share = options.train() ? 0.5 : 1;
        return IndexBuild.run(
                        new DistributedIndex(services, JobGeneration.active(services, context), queries),
                        job::plan,
                        job,
                        (done, phase) -> context.progress(share * done, phase))
                ? job.result
                : skipped("the collection is empty, so there is nothing to fit an index to");
    }

    /**
     * Builds the text index that the collection's settings ask for. Like any build, this creates a new generation, but
     * it reuses the active generation's parameters, so nothing is fitted, trained or tuned again.
     */
    static Map<String, Object> indexText(JobServices services, JobContext context, JobQueries queries) {
        BuildJob job = new BuildJob(services, context, new BuildOptions(null, null, null, false), queries);
        return job.start.awaitsTextIndex() ? job.indexText() : skipped("the text index is there already");
    }

    @Override
    public boolean open(@Nullable Fit fit, long count) {
        Sharding sharding = sharding();
        if (fit == null && sharding.equals(start.active().sharding())) {
            return false;
        }
        points = count;
        announced = announce(fit, sharding);
        if (fit != null) {
            pending.add(SearchParameters.base(fit.parameters()), false);
        }
        // If a new shard or group has no worker, fail now rather than when the log has filled up.
        pending.awaitWorkers();
        return true;
    }

    @Override
    public void backfill(LongConsumer copied) {
        new Backfill(services, context, this::requireOwnPending, announced).run(start.active(), copied);
    }

    @Override
    public void activate() {
        if (options.train() && pending.route().generation().index() != null) {
            context.rescaleRemainingProgress();
            result.putAll(new TrainJob(context, new DistributedIndex(services, pending, queries))
                    .run(TrainOptions.defaults()));
            // The build has succeeded even if the training was skipped.
            result.remove(Job.SKIPPED);
        }
        result.putAll(describe(switchOver().index(), points));
    }

    private Map<String, Object> indexText() {
        Generation serving = start.active();
        JobGeneration source = JobGeneration.active(services, context);
        points = source.step(route -> services.reader().count(route, null));
        services.memory()
                .requireRoom(
                        "the text index",
                        start.id(),
                        MemoryEstimates.ofGeneration(
                                next(
                                        start,
                                        serving.sharding(),
                                        serving.placement().shardOfPartition(),
                                        serving.index()),
                                start.settings().dimension(),
                                points));
        BuiltIndex index = serving.index();
        announced = announce(
                serving.sharding(),
                serving.placement().shardOfPartition(),
                index == null ? new byte[0] : source.askAnyGroup(new FilterCall.ReadInsertParameters()),
                _ -> index == null
                        ? null
                        : BuiltIndex.create(
                                index.partitions(), index.reducedDimension(), index.builtOn(), index.builtAt()));
        pending.awaitWorkers();
        backfill(copied ->
                context.progress(0.98 * Math.min(1, (double) copied / Math.max(1, points)), "indexing text"));
        if (index != null) {
            pending.copyVersionsOf(source);
        }
        return Map.of(
                "built",
                true,
                "points",
                points,
                "language",
                String.valueOf(switchOver().language()));
    }

    /** An earlier build may have left a generation that the {@link MaintenanceScheduler} has not dropped yet. */
    private CollectionState dropUnfinished() {
        return services.step(
                context,
                head -> head.state().pending() == null
                        ? Mono.just(head.state())
                        : services.router()
                                .append(GenerationLifecycle.abandon(head))
                                .thenReturn(head.state()));
    }

    private BuildPlan plan(long count) {
        Settings settings = start.settings();
        BuildPlan plan = BuildPlan.of(
                count,
                settings.dimension(),
                options.reducedDimension() != null ? options.reducedDimension() : settings.reducedDimension(),
                options.partitions() != null ? options.partitions() : settings.partitions());
        requireRoom(plan, count);
        return plan;
    }

    /** Fails before the expensive fitting if the workers have no memory for a second generation. */
    private void requireRoom(BuildPlan plan, long count) {
        Sharding sharding = sharding();
        // A placeholder: the estimate depends only on whether there is a shard map.
        int[] shardMap = new int[placesByPartition(sharding) ? 1 : 0];
        BuiltIndex index = BuiltIndex.create(plan.partitions(), plan.reducedDimension(), count, 0);
        Generation next = next(start, sharding, shardMap, index);
        services.memory()
                .requireRoom("the new index", start.id(), MemoryEstimates.ofGeneration(next, plan.dimension(), count));
    }

    private Sharding sharding() {
        return requireNonNullElse(options.sharding(), start.active().sharding());
    }

    private static boolean placesByPartition(Sharding sharding) {
        return sharding.policy() == ShardPolicy.IVF && sharding.refineShards() > 1;
    }

    /** Announces the new generation. Returns a sequence number after which every write goes to it directly. */
    private long announce(@Nullable Fit fit, Sharding sharding) {
        int[] shardMap = fit != null && placesByPartition(sharding)
                ? PartitionMap.of(fit.parameters(), fit.sample(), sharding.refineShards())
                : new int[0];
        InsertParameters parameters = fit == null ? null : fit.parameters();
        return announce(
                sharding,
                shardMap,
                parameters == null ? new byte[0] : parameters.toBytes(),
                head -> parameters == null
                        ? null
                        : BuiltIndex.create(
                                parameters.partitions(), parameters.reducedDimension(), points, head.sequence()));
    }

    private long announce(
            Sharding sharding, int[] shardMap, byte[] encoded, Function<LogHead, @Nullable BuiltIndex> index) {
        return services.step(context, head -> {
            CollectionState state = head.state();
            if (state.pending() != null) {
                // An earlier attempt succeeded, but its response was lost.
                requireOwnPending(head);
                return Mono.just(head.sequence());
            }
            Generation next = next(state, sharding, shardMap, index.apply(head));
            return services.router().append(GenerationLifecycle.announce(head, next, encoded));
        });
    }

    private Generation next(CollectionState state, Sharding sharding, int[] shardMap, @Nullable BuiltIndex index) {
        return state.active()
                .next(
                        state.lastGeneration() + 1,
                        context.jobId(),
                        sharding,
                        shardMap,
                        index,
                        state.settings().language());
    }

    private Generation switchOver() {
        context.progress(0.99, "activating");
        pending.awaitWorkers();
        context.passPointOfNoReturn();
        return services.step(context, head -> {
            Generation active = head.state().active();
            if (context.jobId().equals(active.job())) {
                return Mono.just(active);
            }
            Generation next = requireOwnPending(head);
            return services.router().append(GenerationLifecycle.activate(head)).thenReturn(next);
        });
    }

    private Generation requireOwnPending(LogHead head) {
        Generation found = head.state().pending();
        if (found == null || !context.jobId().equals(found.job())) {
            throw ErrorCode.JOB_CONFLICT.because("the build was given up while its gateway was out of touch");
        }
        return found;
    }

    private static Map<String, Object> skipped(String reason) {
        return Map.of("built", false, "reason", reason, Job.SKIPPED, "Nothing was built: " + reason + ".");
    }

    private static Map<String, Object> describe(@Nullable BuiltIndex index, long points) {
        if (index == null) {
            return Map.of("built", false, "reason", "the collection is empty; only its sharding has changed");
        }
        return Map.of(
                "built", true,
                "points", points,
                "partitions", index.partitions(),
                "reducedDimension", index.reducedDimension(),
                "version", index.activeVersion());
    }
}
