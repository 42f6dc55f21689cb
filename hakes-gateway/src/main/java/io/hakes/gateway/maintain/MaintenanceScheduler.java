package io.hakes.gateway.maintain;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.WriteLog;
import io.hakes.core.task.RoundRobinSet;
import io.hakes.gateway.admin.ParameterAdmin;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.job.JobRunner;
import io.hakes.gateway.recall.RecallHistory;
import io.hakes.gateway.recall.RecallMonitor;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.HeadRefresher;
import io.hakes.index.learn.TrainOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Starts the jobs that the {@link MaintenancePolicy} recommends, and cleans up after jobs and drops that did not
 * finish. Every gateway runs this on one periodic task. Job conflicts in the store and the log's revision check ensure
 * that only one of them acts.
 *
 * <p>A collection is examined when its log has advanced, when one of its jobs has ended, and while its queries are
 * being measured. It stays in the queue until it needs nothing, so an idle collection costs nothing.
 */
public final class MaintenanceScheduler {
    /** A collection whose workers are slow to answer is left for the next round. */
    private static final Duration STATS_TIMEOUT = Duration.ofSeconds(2);

    private static final int COLLECTIONS_PER_ROUND = 256;
    private static final int AT_ONCE = 16;

    private final CollectionRouter router;
    private final WriteLog log;
    private final ParameterAdmin parameters;
    private final JobRunner runner;
    private final JobLauncher jobLauncher;
    private final CollectionStatsSampler statsSampler;
    private final RecallHistory recalls;
    private final RecallMonitor monitor;
    private final Set<String> purged = new HashSet<>();

    /** The ids of the collections to examine. */
    private final RoundRobinSet<String> due = new RoundRobinSet<>();

    /** The ids of the jobs that had finished by the last round. */
    private Set<String> ended = Set.of();

    MaintenanceScheduler(
            CollectionRouter router,
            WriteLog log,
            HeadRefresher refresher,
            ParameterAdmin parameters,
            JobRunner runner,
            JobLauncher jobLauncher,
            CollectionStatsSampler statsSampler,
            RecallHistory recalls,
            RecallMonitor monitor) {
        this.router = router;
        this.log = log;
        this.parameters = parameters;
        this.runner = runner;
        this.jobLauncher = jobLauncher;
        this.statsSampler = statsSampler;
        this.recalls = recalls;
        this.monitor = monitor;
        refresher.onDrop(statsSampler::forget);
    }

    /** Runs one round, and blocks. Not thread-safe. */
    public void runRound() {
        router.takeMoved().forEach(due::add);
        monitor.watched().forEach(due::add);
        List<String> ids = due.first(COLLECTIONS_PER_ROUND);
        Catalog catalog = router.catalog().blockOptional().orElseThrow();
        // Read the heads before the jobs. The job of a pending generation is then certain to be in the list, unless it
        // finished long ago.
        Map<String, Optional<LogHead>> heads = Flux.fromIterable(ids)
                .flatMap(
                        id -> Mono.justOrEmpty(router.cachedHead(id))
                                .switchIfEmpty(router.head(id))
                                .onErrorComplete()
                                .singleOptional()
                                .map(head -> Map.entry(id, head)),
                        AT_ONCE)
                .collectMap(Map.Entry::getKey, Map.Entry::getValue)
                .blockOptional()
                .orElseThrow();
        List<Job> jobs = runner.failOrphans().blockOptional().orElseThrow();
        Map<String, List<Job>> byCollection = jobs.stream().collect(Collectors.groupingBy(Job::collectionId));
        long deadline = System.nanoTime() + STATS_TIMEOUT.toNanos();
        Queue<String> examined = new ConcurrentLinkedQueue<>();
        List<String> finished = Flux.fromIterable(ids)
                .takeWhile(_ -> System.nanoTime() - deadline < 0)
                .doOnNext(examined::add)
                .flatMap(
                        id -> Mono.defer(() -> maintain(
                                        heads.getOrDefault(id, Optional.empty()).orElse(null),
                                        catalog,
                                        byCollection.getOrDefault(id, List.of())))
                                .onErrorComplete(HakesException.class)
                                .filter(needsNothing -> needsNothing)
                                .map(_ -> id),
                        AT_ONCE)
                .collectList()
                .blockOptional()
                .orElseThrow();
        // The collections that were not reached before the deadline come first in the next round.
        examined.forEach(due::moveToBack);
        finished.forEach(due::remove);
        noteEndedJobs(jobs);
        purgeDropped(catalog.dropped());
    }

    private void noteEndedJobs(List<Job> jobs) {
        List<Job> over = jobs.stream().filter(job -> job.status().isOver()).toList();
        over.stream()
                .filter(job -> !ended.contains(job.id()))
                .map(Job::collectionId)
                .forEach(due::add);
        ended = over.stream().map(Job::id).collect(Collectors.toSet());
    }

    /** Repeats the cleanup of each dropped collection once, since the gateway that began the drop may have died. */
    private void purgeDropped(List<String> dropped) {
        // The list only grows at its end.
        if (dropped.isEmpty() || purged.contains(dropped.getLast())) {
            return;
        }
        for (String id : dropped) {
            if (!purged.contains(id)) {
                log.drop(id).then(recalls.drop(id)).block();
                purged.add(id);
            }
        }
        purged.retainAll(new HashSet<>(dropped));
    }

    /** Emits true if the collection needs nothing until something happens to it. */
    private Mono<Boolean> maintain(@Nullable LogHead head, Catalog catalog, List<Job> ownJobs) {
        // The log cannot be read. Once it can, its head counts as changed, which queues the collection again.
        if (head == null) {
            return Mono.just(true);
        }
        CollectionState state = head.state();
        if (!state.id().equals(catalog.collections().get(state.name()))) {
            // A restore is not a job, so its generation would look orphaned. Wait until the collection has its name.
            return Mono.just(!catalog.drafts().containsKey(state.id()));
        }
        JobHistory history = new JobHistory(ownJobs, Instant.now());
        if (state.pending() instanceof Generation pending && !history.isUnderWay(pending.job())) {
            return router.withHeadById(
                            state.id(),
                            now -> now.revision() == head.revision()
                                    ? router.append(GenerationLifecycle.abandon(now))
                                    : Mono.empty())
                    .thenReturn(false);
        }
        if (state.active().index() instanceof BuiltIndex index
                && index.finishedVersions().size() < index.versions().size()
                && !history.hasIndexJobUnderWay()) {
            // A training was cancelled, or failed, after it had stored its version.
            return router.withHeadById(
                            state.id(),
                            now -> now.revision() == head.revision()
                                    ? parameters.change(now, state.active(), BuiltIndex::withoutUnfinishedVersions)
                                    : Mono.empty())
                    .thenReturn(false);
        }
        if (state.awaitsTextIndex() && history.allows(Job.Type.BUILD)) {
            // The user asked for the text index, so it is built even if autoMaintain is off.
            return jobLauncher.indexText(state).thenReturn(false);
        }
        boolean nothingPending = state.pending() == null && !state.awaitsTextIndex();
        if (!state.settings().autoMaintain()) {
            return Mono.just(nothingPending);
        }
        return statsSampler
                .sample(head, history.isCooldownOver())
                .timeout(STATS_TIMEOUT, Mono.empty())
                .flatMap(stats -> Mono.justOrEmpty(MaintenancePolicy.recommend(stats)
                                .filter(needed -> history.allows(needed.need().job))
                                .findFirst())
                        // Check the revision again: a job may have ended between reading the head and reading the jobs.
                        .flatMap(needed -> router.withHeadById(
                                state.id(),
                                now -> now.revision() == head.revision() ? start(needed, state) : Mono.empty()))
                        .thenReturn(nothingPending
                                && statsSampler.isComplete(head)
                                && MaintenancePolicy.recommend(stats.afterCooldown())
                                        .findAny()
                                        .isEmpty()));
    }

    private Mono<Job> start(MaintenancePolicy.Recommendation needed, CollectionState state) {
        return switch (needed.need()) {
            case QUICK_BUILD -> jobLauncher.build(state, new BuildOptions(null, null, null, false), needed.reason());
            case FULL_BUILD -> jobLauncher.build(state, new BuildOptions(null, null, null, true), needed.reason());
            case TRAIN -> jobLauncher.train(state, TrainOptions.defaults(), null, needed.reason());
            case TUNE -> jobLauncher.tune(state, null, needed.reason());
            case COMPACT -> jobLauncher.checkpoint(state, needed.reason());
        };
    }
}
