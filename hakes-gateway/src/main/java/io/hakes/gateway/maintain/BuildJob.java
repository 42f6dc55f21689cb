package io.hakes.gateway.maintain;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.Head;
import io.hakes.gateway.job.JobContext;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Makes a new generation beside the one that serves: the first build, a rebuild and a change of sharding are all this.
 * It fits parameters to a sample, announces them, copies the existing points in, trains and tunes if asked to, and
 * switches. If it stops at any point the old generation goes on serving, and the {@link Maintainer} drops the
 * unfinished one.
 */
final class BuildJob {
    private final Toolkit tools;
    private final JobContext context;
    private final BuildOptions options;
    private final JobQueries real;
    /** The new generation, from when it has been announced until it is activated. */
    private final JobGeneration pending;

    /** Insert parameters, with the sample that they were fitted to. */
    private record Fit(InsertParameters parameters, Sample sample) {}

    BuildJob(Toolkit tools, JobContext context, BuildOptions options, JobQueries real) {
        this.tools = tools;
        this.context = context;
        this.options = options;
        this.real = real;
        pending = new JobGeneration(tools, context, this::ours);
    }

    Map<String, Object> run() {
        CollectionState state = dropUnfinished();
        Sharding sharding =
                requireNonNullElse(options.sharding(), state.active().sharding());
        StageCorpus corpus = JobGeneration.active(tools, context).corpus();
        long points = corpus.size();
        Fit fit = fit(state.settings(), corpus, points);
        if (fit == null && sharding.equals(state.active().sharding())) {
            return Map.of("built", false, "reason", "the collection is empty, so there is nothing to fit an index to");
        }
        long announced = announce(fit, sharding, points);
        if (fit != null) {
            pending.add(SearchParameters.base(fit.parameters()), false);
        }
        // Fails now, and not when the log has filled, if a new shard or group has no worker.
        pending.awaitWorkers();
        backfill(state.active(), announced, points);
        Map<String, Object> result = new TreeMap<>();
        if (fit != null && options.train()) {
            context.continueFromHere();
            result.putAll(new TrainJob(context, pending, real).run(TrainOptions.defaults()));
        }
        result.putAll(describe(activate().index(), points));
        return result;
    }

    /** An earlier build may have left a generation that the {@link Maintainer} has not dropped yet. */
    private CollectionState dropUnfinished() {
        return tools.step(
                context,
                head -> head.state().pending() == null
                        ? Mono.just(head.state())
                        : tools.directory().append(Generations.abandon(head)).thenReturn(head.state()));
    }

    /** Training, if it follows, takes about as long as the rest. */
    private DoubleConsumer phase(String name, double from, double to) {
        double share = options.train() ? 0.5 : 1;
        return context.phase(name, share * from, share * to);
    }

    private @Nullable Fit fit(Settings settings, StageCorpus corpus, long points) {
        if (points == 0) {
            return null;
        }
        BuildPlan plan = BuildPlan.of(
                points,
                settings.dimension(),
                options.reducedDimension() != null ? options.reducedDimension() : settings.reducedDimension(),
                options.partitions() != null ? options.partitions() : settings.partitions());
        context.progress(0, "sampling");
        Sample sample = corpus.largeSample(plan.sampleSize());
        return sample.size() == 0
                ? null
                : new Fit(BaseBuilder.build(settings.metric(), sample, plan, phase("fitting", 0.05, 0.6)), sample);
    }

    /** Returns a sequence number after which every write reaches the new generation by itself. */
    private long announce(@Nullable Fit fit, Sharding sharding, long points) {
        boolean byPartition = fit != null && sharding.policy() == ShardPolicy.IVF && sharding.refineShards() > 1;
        int[] shardMap = byPartition
                ? PartitionMap.of(requireNonNull(fit).parameters(), fit.sample(), sharding.refineShards())
                : new int[0];
        InsertParameters parameters = fit == null ? null : fit.parameters();
        byte[] encoded = parameters == null ? new byte[0] : parameters.toBytes();
        return tools.step(context, head -> {
            CollectionState state = head.state();
            if (state.pending() != null) {
                // An earlier try went through, though its reply was lost.
                ours(head);
                return Mono.just(head.sequence());
            }
            BuiltIndex index = parameters == null
                    ? null
                    : BuiltIndex.create(
                            parameters.partitions(), parameters.reducedDimension(), points, head.sequence());
            Generation next =
                    state.active().next(state.lastGeneration() + 1, context.jobId(), sharding, shardMap, index);
            return tools.directory().append(Generations.announce(head, next, encoded));
        });
    }

    private void backfill(Generation source, long announced, long points) {
        DoubleConsumer progress = phase("encoding", 0.6, 0.99);
        new Backfill(tools, context, this::ours, announced)
                .run(source, copied -> progress.accept(Math.min(1, (double) copied / Math.max(1, points))));
    }

    private Generation activate() {
        context.progress(0.99, "activating");
        pending.awaitWorkers();
        return tools.step(
                context,
                head -> context.jobId().equals(head.state().active().job())
                        ? Mono.just(head.state().active())
                        : Mono.just(ours(head))
                                .delayUntil(_ -> tools.directory().append(Generations.activate(head))));
    }

    private Generation ours(Head head) {
        Generation found = head.state().pending();
        if (found == null || !context.jobId().equals(found.job())) {
            throw ErrorCode.JOB_CONFLICT.because("the build was given up while its gateway was out of touch");
        }
        return found;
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
