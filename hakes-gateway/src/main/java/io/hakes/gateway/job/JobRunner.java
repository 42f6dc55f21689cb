package io.hakes.gateway.job;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.core.task.BackgroundYield;
import io.hakes.core.task.PeriodicTask;
import io.hakes.index.task.YieldPoint;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * Runs the jobs that this gateway has accepted. A periodic task writes their status to the {@link JobStore}, and stops
 * those that have been cancelled there. Each gateway has one runner, and any thread may submit to it.
 */
public final class JobRunner {
    private static final Logger LOG = LoggerFactory.getLogger(JobRunner.class);

    private final JobStore jobStore;
    private final LeaseHeartbeat heartbeat;
    /**
     * Runs one index job at a time, since each uses every core. Checkpoint and erase jobs mostly wait, so each of them
     * gets a virtual thread instead.
     */
    private final ExecutorService indexJobs = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().name("hakes-job").daemon().factory());

    private final ExecutorService otherJobs = Executors.newVirtualThreadPerTaskExecutor();
    private final Map<String, JobContext> ownJobs = new ConcurrentHashMap<>();
    private final PeriodicTask reporting = new PeriodicTask("job-report", PeriodicTask.POLL_INTERVAL, this::report);
    private volatile boolean stopping;

    /** The body of a job. Returns its result. */
    @FunctionalInterface
    public interface Work {
        Map<String, Object> run(JobContext context);
    }

    public JobRunner(JobStore jobStore, LeaseHeartbeat heartbeat) {
        this.jobStore = jobStore;
        this.heartbeat = heartbeat;
    }

    public void start() {
        reporting.start();
    }

    /** Adds a job to the store and queues it, or fails with {@code JOB_CONFLICT}. */
    public Mono<Job> submit(CollectionState collection, Job.Type type, String reason, Work work) {
        return Mono.defer(() -> {
            Job job = new Job(
                    UUID.randomUUID().toString(),
                    type,
                    collection.name(),
                    collection.id(),
                    reason,
                    heartbeat.id(),
                    Instant.now(),
                    null,
                    false,
                    Job.Status.QUEUED);
            JobContext context = new JobContext(job);
            ownJobs.put(job.id(), context);
            // Renew the lease first, or another gateway could find the job without a live owner and fail it.
            Mono<Job> accepted = heartbeat
                    .refresh()
                    .then(jobStore.add(job))
                    .then(Mono.fromRunnable(
                            () -> (type.changesIndex() ? indexJobs : otherJobs).execute(() -> run(job, context, work))))
                    .thenReturn(job)
                    .doOnError(_ -> ownJobs.remove(job.id()));
            // A client that disconnects must not leave a job stored but never queued, so cancellation is suppressed.
            return Mono.fromFuture(accepted.toFuture(), true);
        });
    }

    /**
     * Marks orphaned jobs as failed, and emits all jobs. A job is an orphan if its gateway has lost its lease, or if
     * its owner is this gateway but it is neither queued nor running here.
     */
    public Mono<List<Job>> failOrphans() {
        return jobStore.list()
                .flatMap(jobs -> jobs.stream().allMatch(job -> job.status().isOver())
                        ? Mono.just(jobs)
                        : heartbeat.refresh().flatMap(members -> {
                            Set<String> orphans = jobs.stream()
                                    .filter(job -> !isOwned(job, members))
                                    .map(Job::id)
                                    .collect(Collectors.toSet());
                            return jobStore.change(job -> orphans.contains(job.id())
                                    ? job.with(job.status().failed("the server that ran it stopped"))
                                    : job);
                        }));
    }

    /** Stops the jobs, and waits for them. */
    public void stop() {
        stopping = true;
        ownJobs.values().forEach(JobContext::stop);
        indexJobs.close();
        otherJobs.close();
        reporting.close();
        try {
            report();
        } catch (HakesException e) {
            LOG.warn("The last jobs will be shown as stopped, whatever their outcome: {}", e.getMessage());
        }
    }

    private boolean isOwned(Job job, List<Member> members) {
        return job.owner().equals(heartbeat.id())
                ? ownJobs.containsKey(job.id())
                : !heartbeat.isGone(job.owner(), members);
    }

    private void run(Job job, JobContext context, Work work) {
        String name =
                job.type().name().toLowerCase(Locale.ROOT) + " job " + job.id() + " on '" + job.collection() + "'";
        try {
            context.progress(0, "starting");
            // A queued job is cancelled at once, so no work may begin until the store shows this one as running.
            if (context.await(jobStore.update(job.id(), context.status())).cancelAsked()) {
                throw new CancellationException();
            }
            LOG.info("Starting {}: {}", name, job.reason());
            long start = System.nanoTime();
            Map<String, Object> result =
                    YieldPoint.handledBy(BackgroundYield::yieldToSearches, () -> work.run(context));
            context.finish(Job.Status.succeeded(result));
            LOG.info(
                    "Finished {} in {} s{}",
                    name,
                    TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start),
                    result.get(Job.SKIPPED) instanceof String skipped ? ". " + skipped : "");
        } catch (CancellationException e) {
            LOG.info(
                    stopping ? "Stopped {} with the server; start it again if it is still needed" : "Cancelled {}",
                    name);
            context.finish(
                    stopping
                            ? context.status().failed("the server that ran it stopped")
                            : context.status().cancelled());
        } catch (RuntimeException | Error e) {
            LOG.warn(
                    "Failed {}: {}. Start it again once that is mended",
                    name,
                    HakesException.describe(e),
                    e instanceof HakesException ? null : e);
            context.finish(context.status().failed(HakesException.describe(e)));
        }
        reporting.wake();
    }

    private void report() {
        if (ownJobs.isEmpty()) {
            return;
        }
        Map<String, Job.Status> statuses = new HashMap<>();
        ownJobs.forEach((id, context) -> statuses.put(id, context.status()));
        for (Job job : jobStore.change(each -> each.with(statuses.getOrDefault(each.id(), each.status())))
                .blockOptional()
                .orElseThrow()) {
            if (ownJobs.get(job.id()) instanceof JobContext context) {
                if (job.status().isOver()) {
                    context.stop();
                } else if (job.cancelAsked()) {
                    context.cancel();
                }
            }
        }
        statuses.forEach((id, status) -> {
            if (status.isOver()) {
                ownJobs.remove(id);
            }
        });
    }
}
