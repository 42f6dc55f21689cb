package io.hakes.gateway.job;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Decides which finished jobs the {@link JobStore} keeps: the most recent ones overall, and each collection's latest
 * consecutive failures. The backoff of automatic jobs is computed from those failures, so the jobs of other collections
 * must not displace them.
 */
final class JobRetention {
    private static final int FINISHED_KEPT = 100;
    /** Consecutive failures kept for each collection and job type. The backoff doubles with each of them. */
    private static final int FAILURES_KEPT = 9;
    /** Longer than the sum of the backoffs between that many failures and after the last of them. */
    private static final Duration FAILURES_KEPT_FOR = Duration.ofDays(2);

    private record Kind(String collectionId, Job.Type type) {}

    private JobRetention() {}

    /** Returns the jobs to keep as a new list, in the same order. */
    static List<Job> keep(List<Job> jobs, Instant now) {
        List<Job> finished = jobs.stream()
                .filter(job -> job.status().isOver())
                .sorted(Comparator.comparing(JobRetention::end).reversed())
                .toList();
        Set<String> evicted =
                finished.stream().skip(FINISHED_KEPT).map(Job::id).collect(Collectors.toCollection(HashSet::new));
        Map<Kind, List<Job>> kinds =
                finished.stream().collect(Collectors.groupingBy(job -> new Kind(job.collectionId(), job.type())));
        for (List<Job> latestFirst : kinds.values()) {
            latestFirst.stream()
                    .takeWhile(job -> job.status().state() != Job.State.SUCCEEDED
                            && end(job).plus(FAILURES_KEPT_FOR).isAfter(now))
                    .limit(FAILURES_KEPT)
                    .forEach(job -> evicted.remove(job.id()));
        }
        List<Job> kept = new ArrayList<>(jobs);
        kept.removeIf(job -> evicted.contains(job.id()));
        return kept;
    }

    private static Instant end(Job job) {
        return requireNonNull(job.status().finishedAt());
    }
}
