package io.hakes.gateway.job;

import io.hakes.core.catalog.RegistryEntry;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.member.PeriodicTask;
import io.hakes.core.worker.ClusterServices;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The shared list of jobs: all that are under way, and those that {@link JobRetention} keeps. */
public final class JobStore {
    private final RegistryEntry<Board> board;
    private final Flux<List<Job>> beats;

    /** The stored document; oldest first. */
    record Board(List<Job> jobs) {}

    public JobStore(ClusterServices services) {
        board = new RegistryEntry<>(services.registry(), "jobs", Board.class, new Board(List.of()));
        beats = board.read()
                .map(Board::jobs)
                .repeatWhen(done -> done.delayElements(PeriodicTask.BEAT))
                .share();
    }

    public Mono<List<Job>> list() {
        return board.read().map(Board::jobs);
    }

    public Mono<Job> get(String id) {
        return list().map(jobs -> find(jobs, id));
    }

    /** Emits a job as it is now, and again at each beat. All who follow jobs share one read of the board. */
    public Flux<Job> follow(String id) {
        // The first shared read may have begun before our own.
        return get(id).concatWith(beats.skip(1).onBackpressureLatest().map(jobs -> find(jobs, id)));
    }

    /** Asks a job to stop. One that is over stays as it is. */
    public Mono<Job> cancel(String id) {
        return change(job -> job.id().equals(id) ? job.askedToCancel() : job).map(jobs -> find(jobs, id));
    }

    /** Lists a job, unless it conflicts with one that is under way. */
    Mono<Void> add(Job job) {
        return board.update(current -> {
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

    Mono<List<Job>> change(UnaryOperator<Job> change) {
        return board.update(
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
