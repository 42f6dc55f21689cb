package io.hakes.gateway.maintain;

import static java.util.Objects.requireNonNullElse;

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
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Looks after the collections when nobody asks: clears up after jobs and drops whose gateway died, and acts on {@link
 * Advice}. Every gateway does this; the job board and the log's revisions see to it that only one of them acts.
 */
public final class Maintainer {
    /** How long a job that failed, or was cancelled, keeps the next automatic one away. It doubles with each repeat. */
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMinutes(1);

    /**
     * Jobs that can wait do so for this many times as long as the last one took, which bounds their share of the CPU.
     */
    private static final int REST = 10;

    private static final Duration SHORTEST_REST = Duration.ofSeconds(10);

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
        // Heads before jobs: a pending generation's job is then sure to be on the board, unless it is long over.
        List<Head> heads = directory.heads().collectList().blockOptional().orElseThrow();
        Map<String, List<Job>> board = runner.failOrphans().blockOptional().orElseThrow().stream()
                .collect(Collectors.groupingBy(Job::collectionId));
        Flux.fromIterable(heads)
                .flatMap(head -> Mono.defer(() ->
                                maintain(head, board.getOrDefault(head.state().id(), List.of())))
                        .onErrorComplete(HakesException.class))
                .blockLast();

        List<String> dropped = directory.knownDropped();
        dropped.stream().filter(id -> !purged.contains(id)).forEach(id -> {
            directory.dropLog(id).then(recalls.drop(id)).block();
            examiner.forget(id);
            purged.add(id);
        });
        if (!dropped.isEmpty()) {
            purged.retainAll(new HashSet<>(dropped));
        }
    }

    private Mono<?> maintain(Head head, List<Job> history) {
        CollectionState state = head.state();
        if (state.pending() instanceof Generation pending) {
            boolean building = history.stream()
                    .anyMatch(job ->
                            job.id().equals(pending.job()) && !job.status().isOver());
            if (!building) {
                return directory.append(Generations.abandon(head));
            }
        }
        if (!state.settings().autoMaintain()) {
            return Mono.empty();
        }
        List<Job> indexJobs =
                history.stream().filter(job -> job.type().changesIndex()).toList();
        List<Job> checkpoints =
                history.stream().filter(job -> !job.type().changesIndex()).toList();
        return examiner.examine(head, isRested(indexJobs))
                .timeout(Duration.ofSeconds(2), Mono.empty())
                .flatMap(condition -> Mono.justOrEmpty(Advice.on(condition)
                        .filter(advice -> advice.need() == Advice.Need.COMPACT
                                ? isRested(checkpoints) && !holdsOff(checkpoints)
                                : mayStart(advice.need().job, indexJobs))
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

    /** Repeated failures keep away only their own kind, so that a build that cannot succeed does not stop tuning. */
    private static boolean mayStart(Job.Type type, List<Job> history) {
        return history.isEmpty()
                || !(holdsOff(List.of(history.getLast()))
                        || holdsOff(history.stream()
                                .filter(job -> job.type() == type)
                                .toList()));
    }

    private static boolean holdsOff(List<Job> history) {
        long failures = history.reversed().stream()
                .takeWhile(job -> job.status().state() != Job.State.SUCCEEDED)
                .count();
        return failures > 0
                && !endedAgo(history.getLast(), _ -> PAUSE_AFTER_FAILURE.multipliedBy(1L << Math.min(failures - 1, 8)));
    }

    private static boolean isRested(List<Job> history) {
        return history.isEmpty()
                || endedAgo(history.getLast(), took -> took.multipliedBy(REST).plus(SHORTEST_REST));
    }

    private static boolean endedAgo(Job job, UnaryOperator<Duration> pauseAfter) {
        return job.status().finishedAt() instanceof Instant end
                && end.plus(pauseAfter.apply(Duration.between(requireNonNullElse(job.startedAt(), end), end)))
                        .isBefore(Instant.now());
    }
}
