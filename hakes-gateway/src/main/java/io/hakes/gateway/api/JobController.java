package io.hakes.gateway.api;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.http.AddressRedaction;
import io.hakes.core.http.AuditLog;
import io.hakes.core.http.Caller;
import io.hakes.core.http.Grant;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.job.JobStore;
import io.hakes.gateway.maintain.JobLauncher;
import io.hakes.gateway.route.CollectionRouter;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The REST routes that start, show and cancel jobs. */
@RestController
@RequestMapping("/v1")
final class JobController {
    private final CollectionRouter router;
    private final JobLauncher jobLauncher;
    private final JobStore jobStore;

    record JobView(
            String id,
            Job.Type type,
            String collection,
            Job.State state,
            double progress,
            @Nullable String phase,
            @Nullable Map<String, Object> result,
            @Nullable String error,
            String reason,
            Instant createdAt,
            @Nullable Instant finishedAt) {
        /** A limited key cannot read /v1/cluster, so it sees neither what a job waits for nor a worker's address. */
        static JobView of(Job job, Grant grant) {
            Job.Status status = job.status();
            String phase = status.phase();
            String error = status.error();
            return new JobView(
                    job.id(),
                    job.type(),
                    job.collection(),
                    status.state(),
                    status.progress(),
                    grant.isConfined() && phase != null && phase.startsWith(Job.WAITING) ? Job.WAITING : phase,
                    status.result(),
                    grant.isConfined() && error != null ? AddressRedaction.redact(error) : error,
                    job.reason(),
                    job.createdAt(),
                    status.finishedAt());
        }
    }

    record JobList(List<JobView> jobs) {}

    JobController(CollectionRouter router, JobLauncher jobLauncher, JobStore jobStore) {
        this.router = router;
        this.jobLauncher = jobLauncher;
        this.jobStore = jobStore;
    }

    @PostMapping("/collections/{name}/jobs")
    Mono<ResponseEntity<JobView>> startJob(@PathVariable String name, @RequestBody JobRequest request) {
        return AuditLog.change(
                        router.withHead(name, head -> request.start(jobLauncher, head.state())),
                        job -> "started " + describe(job))
                .flatMap(JobController::view)
                .map(job -> ResponseEntity.accepted()
                        .location(URI.create("/v1/jobs/" + job.id()))
                        .body(job));
    }

    @GetMapping("/jobs")
    Mono<JobList> listJobs() {
        return Caller.with(caller -> jobStore.list()
                .map(all -> new JobList(all.stream()
                        .filter(job -> isVisible(job, caller.grant()))
                        .map(job -> JobView.of(job, caller.grant()))
                        .toList())));
    }

    @GetMapping("/jobs/{id}")
    Mono<JobView> getJob(@PathVariable String id) {
        return find(id).flatMap(JobController::view);
    }

    @DeleteMapping("/jobs/{id}")
    Mono<JobView> cancelJob(@PathVariable String id) {
        return AuditLog.change(find(id).then(jobStore.cancel(id)), job -> "asked to cancel " + describe(job))
                .flatMap(JobController::view);
    }

    /** Sends the job each time that it has changed, and ends when it is over. */
    @GetMapping(path = "/jobs/{id}/events", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
    Flux<ServerSentEvent<JobView>> watchJob(@PathVariable String id) {
        return find(id).thenMany(jobStore.watch(id))
                .concatMap(JobController::view, 0)
                .distinctUntilChanged()
                .takeUntil(job -> job.finishedAt() != null)
                .map(job -> ServerSentEvent.builder(job).build());
    }

    /** A restricted key learns nothing about the jobs outside its grant, not even whether they exist. */
    private Mono<Job> find(String id) {
        return Caller.with(caller -> !caller.grant().isConfined()
                ? jobStore.get(id)
                : jobStore.get(id)
                        .onErrorComplete(ErrorCode.JOB_NOT_FOUND::matches)
                        .filter(job -> isVisible(job, caller.grant()))
                        .switchIfEmpty(Mono.error(() -> caller.refuseName(id))));
    }

    private static Mono<JobView> view(Job job) {
        return Caller.with(caller -> Mono.just(JobView.of(job, caller.grant())));
    }

    /** A job concerns all the tenants of its collection, so a tenant's key sees none. */
    private static boolean isVisible(Job job, Grant grant) {
        return grant.tenant() == null && grant.covers(job.collection());
    }

    private static String describe(Job job) {
        return job.type().name().toLowerCase(Locale.ROOT) + " job " + job.id() + " on collection '" + job.collection()
                + "'";
    }
}
