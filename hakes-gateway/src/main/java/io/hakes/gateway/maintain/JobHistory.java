package io.hakes.gateway.maintain;

import io.hakes.gateway.job.Job;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One collection's recent jobs, and the cooldowns and failure backoffs that they impose on automatic jobs.
 *
 * @param jobs oldest first
 * @param now the time at which the cooldowns and backoffs are evaluated
 */
record JobHistory(List<Job> jobs, Instant now) {
    /** How long a failed or cancelled job delays the next automatic one. It doubles with each consecutive failure. */
    private static final Duration FAILURE_BACKOFF = Duration.ofMinutes(1);

    private static final int MAX_DOUBLINGS = 8;

    /** A cooldown is this many times as long as the job before it, which bounds the share of the CPU that jobs take. */
    private static final int COOLDOWN_FACTOR = 10;

    private static final Duration MIN_COOLDOWN = Duration.ofSeconds(10);

    boolean isUnderWay(@Nullable String id) {
        return jobs.stream()
                .anyMatch(job -> job.id().equals(id) && !job.status().isOver());
    }

    boolean hasIndexJobUnderWay() {
        return indexJobs().stream().anyMatch(job -> !job.status().isOver());
    }

    /** Tells whether the cooldown after the last index job is over. Index jobs that are not urgent wait for that. */
    boolean isCooldownOver() {
        return isCooldownOver(indexJobs());
    }

    /**
     * Tells whether an automatic job of this type may start. Repeated failures lengthen the backoff only for their own
     * type, so that a build that cannot succeed does not prevent tuning.
     */
    boolean allows(Job.Type type) {
        List<Job> ofType = jobs.stream().filter(job -> job.type() == type).toList();
        if (!type.changesIndex()) {
            return isCooldownOver(ofType) && !isBackingOff(ofType);
        }
        List<Job> last = indexJobs().reversed().stream().limit(1).toList();
        return !isBackingOff(last) && !isBackingOff(ofType);
    }

    private List<Job> indexJobs() {
        return jobs.stream().filter(job -> job.type().changesIndex()).toList();
    }

    /** Tells whether the last of these jobs is unfinished, or did not succeed and its backoff has not passed yet. */
    private boolean isBackingOff(List<Job> some) {
        long failures = some.reversed().stream()
                .takeWhile(job -> job.status().state() != Job.State.SUCCEEDED)
                .count();
        return failures > 0
                && !endedAgo(some.getLast(), FAILURE_BACKOFF.multipliedBy(1L << Math.min(failures - 1, MAX_DOUBLINGS)));
    }

    private boolean isCooldownOver(List<Job> some) {
        return some.isEmpty()
                || endedAgo(
                        some.getLast(),
                        took(some.getLast()).multipliedBy(COOLDOWN_FACTOR).plus(MIN_COOLDOWN));
    }

    private boolean endedAgo(Job job, Duration pause) {
        return job.status().finishedAt() instanceof Instant end
                && end.plus(pause).isBefore(now);
    }

    private static Duration took(Job job) {
        return job.startedAt() instanceof Instant start && job.status().finishedAt() instanceof Instant end
                ? Duration.between(start, end)
                : Duration.ZERO;
    }
}
