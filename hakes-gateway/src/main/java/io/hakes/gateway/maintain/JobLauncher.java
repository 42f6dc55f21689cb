package io.hakes.gateway.maintain;

import static java.util.Objects.requireNonNullElseGet;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.TuningResult;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.job.JobRunner;
import io.hakes.gateway.recall.Measurement;
import io.hakes.gateway.recall.QuerySamples;
import io.hakes.gateway.recall.RecallMonitor;
import io.hakes.index.learn.TrainOptions;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Submits each type of job to the {@link JobRunner}, after the checks that can be made immediately. The API and the
 * {@link MaintenanceScheduler} both start their jobs here.
 */
public final class JobLauncher {
    private final JobRunner runner;
    private final LeaseHeartbeat heartbeat;
    private final QuerySamples samples;
    private final RecallMonitor monitor;
    private final JobServices services;

    JobLauncher(
            JobRunner runner,
            LeaseHeartbeat heartbeat,
            QuerySamples samples,
            RecallMonitor monitor,
            JobServices services) {
        this.runner = runner;
        this.heartbeat = heartbeat;
        this.samples = samples;
        this.monitor = monitor;
        this.services = services;
    }

    public Mono<Job> build(CollectionState collection, BuildOptions options, String reason) {
        return runner.submit(
                collection,
                Job.Type.BUILD,
                reason,
                context -> BuildJob.run(services, context, options, sampled(collection)));
    }

    /** Starts the build that gives a collection the text index of its settings. */
    public Mono<Job> indexText(CollectionState collection) {
        return runner.submit(
                collection,
                Job.Type.BUILD,
                "a text index was asked for",
                context -> BuildJob.indexText(services, context, sampled(collection)));
    }

    /** Starts a training. If {@code given} is null, it uses the queries that this gateway has sampled. */
    public Mono<Job> train(
            CollectionState collection, TrainOptions options, @Nullable JobQueries given, String reason) {
        requireIndex(collection);
        return runner.submit(collection, Job.Type.TRAIN, reason, context -> {
            JobQueries real = requireNonNullElseGet(given, () -> sampled(collection));
            int activations = collection.active().index() instanceof BuiltIndex index ? index.manualActivations() : 0;
            return new TrainJob(
                            context,
                            new DistributedIndex(services, JobGeneration.active(services, context), real, activations))
                    .run(options);
        });
    }

    public Mono<Job> tune(CollectionState collection, @Nullable JobQueries given, String reason) {
        requireIndex(collection);
        return runner.submit(collection, Job.Type.TUNE, reason, context -> {
            JobQueries real = requireNonNullElseGet(given, () -> sampled(collection));
            return TuneJob.run(context, new DistributedIndex(services, JobGeneration.active(services, context), real));
        });
    }

    public Mono<Job> checkpoint(CollectionState collection, String reason) {
        return runner.submit(
                collection,
                Job.Type.CHECKPOINT,
                reason,
                context -> new CheckpointJob(services.router(), services.log(), heartbeat, context).run());
    }

    /** Starts an erase job. The tenant's name is never stored with the job, since it is part of what is erased. */
    public Mono<Job> erase(
            CollectionState collection, @Nullable String tenant, List<String> retiredNodes, String reason) {
        return runner.submit(
                collection,
                Job.Type.ERASE,
                reason,
                context -> new EraseJob(services, heartbeat, context, retiredNodes).run(tenant));
    }

    /** Passes during the first build, so that the caller gets the more useful error: the conflict with that job. */
    private static void requireIndex(CollectionState collection) {
        if (collection.active().index() == null && collection.pending() == null) {
            throw JobGeneration.notBuilt(collection);
        }
    }

    private JobQueries sampled(CollectionState collection) {
        boolean pointsMislead =
                monitor.current(collection).filter(Measurement::fallsShort).isPresent()
                        || Optional.ofNullable(collection.active().index())
                                .flatMap(BuiltIndex::tuned)
                                .filter(TuningResult::realQueries)
                                .isPresent();
        return JobQueries.sampled(samples.queries(collection.id()), pointsMislead);
    }
}
