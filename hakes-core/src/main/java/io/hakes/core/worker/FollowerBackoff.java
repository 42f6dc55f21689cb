package io.hakes.core.worker;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.member.PeriodicTask;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** When a {@link LogFollower} that has failed tries again. The follower changes it, and any thread may ask. */
final class FollowerBackoff {
    private static final Duration SHORT_PAUSE = PeriodicTask.BEAT.multipliedBy(2);
    private static final Duration LONG_PAUSE = Duration.ofSeconds(5);
    private static final int SHORT_PAUSES = 20;

    /** Each try at an entry that cannot be applied loads the checkpoint again, so those tries grow rarer still. */
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

    /** A failure that has not passed after this many tries is unlikely to pass by itself. */
    private static final int PERSISTENT = 3;

    private volatile boolean owesRetry;
    private volatile long retryAt;

    /** How often the replica has been failed since it last served. */
    private volatile int failures;

    private String lastFailure = "";

    /** The last write that could not be applied, and the pause after the latest try at it. */
    private long failedWrite;

    private Duration failedWritePause = Duration.ZERO;
    private @Nullable Duration nextPause;

    boolean isPausing() {
        return owesRetry && System.nanoTime() - retryAt < 0;
    }

    boolean isRetryDue() {
        return owesRetry && System.nanoTime() - retryAt >= 0;
    }

    boolean keepsFailing() {
        return failures >= PERSISTENT;
    }

    void succeeded(boolean serves) {
        owesRetry = false;
        if (serves) {
            failures = 0;
            lastFailure = "";
        }
    }

    /** Returns the pause that is to follow a failure to apply this write. It doubles each time. */
    Duration pauseAfterWrite(long write) {
        Duration pause = write == failedWrite ? failedWritePause.multipliedBy(2) : Duration.ofSeconds(1);
        failedWrite = write;
        failedWritePause = pause.compareTo(LONGEST_PAUSE) < 0 ? pause : LONGEST_PAUSE;
        nextPause = failedWritePause;
        return failedWritePause;
    }

    /**
     * Starts a pause, and returns whether the failure is a new one.
     *
     * @param failsReplica false if the log was merely out of reach
     */
    boolean failed(String failure, boolean failsReplica) {
        int count = failsReplica ? failures + 1 : failures;
        failures = count;
        retryAt = System.nanoTime()
                + requireNonNullElse(nextPause, count < SHORT_PAUSES ? SHORT_PAUSE : LONG_PAUSE)
                        .toNanos();
        owesRetry = true;
        nextPause = null;
        boolean isNew = !failure.equals(lastFailure);
        lastFailure = failure;
        return isNew;
    }
}
