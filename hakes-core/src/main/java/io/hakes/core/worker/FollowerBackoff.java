package io.hakes.core.worker;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.task.PeriodicTask;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The retry schedule of a {@link LogFollower} that has failed. The follower updates it, and any thread may read it. */
final class FollowerBackoff {
    private static final Duration SHORT_PAUSE = PeriodicTask.POLL_INTERVAL.multipliedBy(2);
    private static final Duration LONG_PAUSE = Duration.ofSeconds(5);
    private static final int SHORT_PAUSES = 20;

    /** The longest delay before retrying an entry that could not be applied. Each such retry reloads the checkpoint. */
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

    /** A failure that persists for this many attempts is unlikely to be transient. */
    private static final int PERSISTENT = 3;

    private volatile boolean retryPending;
    private volatile long retryAt;

    /** How often the replica has failed since it last served. */
    private volatile int failures;

    private String lastFailure = "";

    /** The last write that could not be applied, and the pause after the latest attempt at it. */
    private long failedWrite;

    private Duration failedWritePause = Duration.ZERO;
    private @Nullable Duration nextPause;

    boolean isPausing() {
        return retryPending && System.nanoTime() - retryAt < 0;
    }

    boolean isRetryDue() {
        return retryPending && System.nanoTime() - retryAt >= 0;
    }

    boolean keepsFailing() {
        return failures >= PERSISTENT;
    }

    void succeeded(boolean serves) {
        retryPending = false;
        if (serves) {
            failures = 0;
            lastFailure = "";
        }
    }

    /**
     * Sets and returns the pause after a failure to apply this write. It doubles with each failure of the same write.
     */
    Duration pauseAfterWrite(long write) {
        Duration pause = write == failedWrite ? failedWritePause.multipliedBy(2) : Duration.ofSeconds(1);
        failedWrite = write;
        failedWritePause = pause.compareTo(LONGEST_PAUSE) < 0 ? pause : LONGEST_PAUSE;
        nextPause = failedWritePause;
        return failedWritePause;
    }

    /**
     * Starts a pause, and returns whether the failure differs from the last one.
     *
     * @param failsReplica false if the log was merely unreachable
     */
    boolean failed(String failure, boolean failsReplica) {
        int count = failsReplica ? failures + 1 : failures;
        failures = count;
        retryAt = System.nanoTime()
                + requireNonNullElse(nextPause, count < SHORT_PAUSES ? SHORT_PAUSE : LONG_PAUSE)
                        .toNanos();
        retryPending = true;
        nextPause = null;
        boolean isNew = !failure.equals(lastFailure);
        lastFailure = failure;
        return isNew;
    }
}
