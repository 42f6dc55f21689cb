package io.hakes.gateway.job;

import io.hakes.core.catalog.RegistryEntry;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.task.PeriodicTask;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The list of jobs that all gateways share through the registry. It holds every unfinished job, and the finished ones
 * that {@link JobRetention} keeps. Thread-safe.
 */
public final class JobStore {
    private final RegistryEntry<Board> entry;
    private final Flux<List<Job>> polls;

    /** The JSON value in the registry. The jobs are oldest first. */
    record Board(List<Job> jobs) {}

    public JobStore(ClusterServices services) {
        entry = new RegistryEntry<>(services.registry(), "jobs", Board.class, new Board(List.of()));
        polls = entry.read()
                .map(Board::jobs)
                .repeatWhen(done -> done.delayElements(PeriodicTask.POLL_INTERVAL))
                .share();
    }

    public Mono<List<Job>> list() {
        return entry.read().map(Board::jobs);
    }

    public Mono<Job> get(String id) {
        return list().map(jobs -> find(jobs, id));
    }

    /** Emits a job's current record, and again at each heartbeat interval. All subscribers share one poll. */
    public Flux<Job> watch(String id) {
        // Skip the first shared poll: it may have begun before our own read, and so be older.
        return get(id).concatWith(polls.skip(1).onBackpressureLatest().map(jobs -> find(jobs, id)));
    }

    /** Requests that a job be cancelled. A finished job is left unchanged. */
    public Mono<Job> cancel(String id) {
        return change(job -> job.id().equals(id) ? job.askedToCancel() : job).map(jobs -> find(jobs, id));
    }

    /** Adds a job, or fails with {@code JOB_CONFLICT} if it conflicts with an unfinished one. */
    Mono<Void> add(Job job) {
        return entry.update(current -> {
                    if (current.jobs().stream().anyMatch(other -> other.id().equals(job.id()))) {
                        return current;
                    }
                    current.jobs().stream()
                            .filter(job::conflictsWith)
                            .findFirst()
                            .ifPresent(other -> {
                                throw ErrorCode.JOB_CONFLICT.because(
                                        "collection '" + job.collection() + "' already has a "
                                                + other.type().name().toLowerCase(Locale.ROOT) + " job under way: "
                                                + other.id());
                            });
                    List<Job> jobs = JobRetention.keep(current.jobs(), job.createdAt());
                    jobs.add(job);
                    return new Board(jobs);
                })
                .then();
    }

    /** Stores a job's status, unless the job has finished, and emits its record. */
    Mono<Job> update(String id, Job.Status status) {
        return change(job -> job.id().equals(id) ? job.with(status) : job).map(jobs -> find(jobs, id));
    }

    Mono<List<Job>> change(UnaryOperator<Job> change) {
        return entry.update(
                        current -> new Board(current.jobs().stream().map(change).toList()))
                .map(Board::jobs);
    }

    private static Job find(List<Job> jobs, String id) {
        return jobs.stream()
                .filter(job -> job.id().equals(id))
                .findFirst()
                .orElseThrow(() -> ErrorCode.JOB_NOT_FOUND.because("there is no job '" + id + "'"));
    }
}
