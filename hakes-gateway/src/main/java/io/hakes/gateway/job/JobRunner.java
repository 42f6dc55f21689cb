package io.hakes.gateway.job;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.core.member.PeriodicTask;
import io.hakes.core.worker.BackgroundYield;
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

/** Runs this gateway's jobs, and keeps the board in step with them. */
public final class JobRunner {
    private static final Logger LOG = LoggerFactory.getLogger(JobRunner.class);

    private final JobStore jobStore;
    private final LeaseHeartbeat heartbeat;
    /**
     * One index job at a time, as each uses every core. Checkpoint jobs only wait, and so have threads of their own.
     */
    private final ExecutorService indexing = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().name("hakes-job").daemon().factory());

    private final ExecutorService waiting = Executors.newVirtualThreadPerTaskExecutor();
    private final Map<String, JobContext> ours = new ConcurrentHashMap<>();
    private final PeriodicTask reporting = new PeriodicTask("job-report", PeriodicTask.BEAT, this::report);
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

    /** Lists a job and queues it, or fails with {@code JOB_CONFLICT}. */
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
            ours.put(job.id(), context);
            // The lease comes first, or another gateway could find a job without an owner.
            Mono<Job> accepted = heartbeat
                    .refresh()
                    .then(jobStore.add(job))
                    .then(Mono.fromRunnable(
                            () -> (type.changesIndex() ? indexing : waiting).execute(() -> run(job, context, work))))
                    .thenReturn(job)
                    .doOnError(_ -> ours.remove(job.id()));
            // A client that hangs up must not leave a job listed but never queued.
            return Mono.fromFuture(accepted.toFuture(), true);
        });
    }

    /** Fails the jobs that nobody runs: their gateway has lost its lease, or is this one and knows nothing of them. */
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
        ours.values().forEach(JobContext::stop);
        indexing.close();
        waiting.close();
        reporting.close();
    }

    private boolean isOwned(Job job, List<Member> members) {
        return job.owner().equals(heartbeat.id())
                ? ours.containsKey(job.id())
                : !heartbeat.isGone(job.owner(), members);
    }

    private void run(Job job, JobContext context, Work work) {
        String name =
                job.type().name().toLowerCase(Locale.ROOT) + " job " + job.id() + " on '" + job.collection() + "'";
        try {
            context.progress(0, "starting");
            LOG.info("Starting {}: {}", name, job.reason());
            long start = System.nanoTime();
            Map<String, Object> result = YieldPoint.handledBy(BackgroundYield::giveWay, () -> work.run(context));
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
        if (ours.isEmpty()) {
            return;
        }
        Map<String, Job.Status> news = new HashMap<>();
        ours.forEach((id, context) -> news.put(id, context.status()));
        for (Job job : jobStore.change(each -> each.with(news.getOrDefault(each.id(), each.status())))
                .blockOptional()
                .orElseThrow()) {
            if (ours.get(job.id()) instanceof JobContext context
                    && (job.cancelAsked() || job.status().isOver())) {
                context.stop();
            }
        }
        news.forEach((id, status) -> {
            if (status.isOver()) {
                ours.remove(id);
            }
        });
    }
}
