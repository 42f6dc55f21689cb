package io.hakes.gateway.maintain;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.Head;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.job.JobRunner;
import io.hakes.gateway.recall.RecallHistory;
import io.hakes.gateway.route.Directory;
import io.hakes.index.learn.TrainOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Looks after the collections when nobody asks: clears up after jobs and drops whose gateway died, and acts on {@link
 * Advice}. Every gateway does this; the job board and the log's revisions see to it that only one of them acts.
 */
public final class Maintainer {
    /** A collection whose workers are slow to answer is left for the next round. */
    private static final Duration EXAMINATION = Duration.ofSeconds(2);

    private final Directory directory;
    private final JobRunner runner;
    private final Jobs jobs;
    private final Examiner examiner;
    private final RecallHistory recalls;
    private final Set<String> purged = new HashSet<>();

    Maintainer(Directory directory, JobRunner runner, Jobs jobs, Examiner examiner, RecallHistory recalls) {
        this.directory = directory;
        this.runner = runner;
        this.jobs = jobs;
        this.examiner = examiner;
        this.recalls = recalls;
    }

    /** One round, which blocks. For one thread. */
    public void lookAround() {
        // Not the heads that the directory knows already: those include drafts, whose restores are on no board.
        // Heads before jobs: a pending generation's job is then sure to be on the board, unless it is long over.
        List<Head> heads = directory.heads().collectList().blockOptional().orElseThrow();
        Map<String, List<Job>> board = runner.failOrphans().blockOptional().orElseThrow().stream()
                .collect(Collectors.groupingBy(Job::collectionId));
        Flux.fromIterable(heads)
                .flatMap(head -> Mono.defer(() ->
                                maintain(head, board.getOrDefault(head.state().id(), List.of())))
                        .onErrorComplete(HakesException.class))
                .blockLast();
        purgeDropped();
    }

    /** Finishes each drop once more, as the gateway that began it may have died. */
    private void purgeDropped() {
        List<String> dropped = directory.knownDropped();
        for (String id : dropped) {
            if (!purged.contains(id)) {
                directory.dropLog(id).then(recalls.drop(id)).block();
                examiner.forget(id);
                purged.add(id);
            }
        }
        // The list is also empty while the directory has no copy of the catalog.
        if (!dropped.isEmpty()) {
            purged.retainAll(new HashSet<>(dropped));
        }
    }

    private Mono<?> maintain(Head head, List<Job> ownJobs) {
        CollectionState state = head.state();
        JobHistory history = new JobHistory(ownJobs, Instant.now());
        if (state.pending() instanceof Generation pending && !history.isUnderWay(pending.job())) {
            return directory.append(Generations.abandon(head));
        }
        if (!state.settings().autoMaintain()) {
            return Mono.empty();
        }
        return examiner.examine(head, history.isRested())
                .timeout(EXAMINATION, Mono.empty())
                .flatMap(condition -> Mono.justOrEmpty(Advice.on(condition)
                        .filter(advice -> history.allows(advice.need().job))
                        .findFirst()))
                // A job may have ended between the two looks.
                .flatMap(advice -> directory.writeById(
                        state.id(), now -> now.revision() == head.revision() ? start(advice, state) : Mono.empty()));
    }

    private Mono<Job> start(Advice advice, CollectionState state) {
        return switch (advice.need()) {
            case QUICK_BUILD -> jobs.build(state, new BuildOptions(null, null, null, false), advice.reason());
            case FULL_BUILD -> jobs.build(state, new BuildOptions(null, null, null, true), advice.reason());
            case TRAIN -> jobs.train(state, TrainOptions.defaults(), null, advice.reason());
            case TUNE -> jobs.tune(state, null, advice.reason());
            case COMPACT -> jobs.checkpoint(state, advice.reason());
        };
    }
}
