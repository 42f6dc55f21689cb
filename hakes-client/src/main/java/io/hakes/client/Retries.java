package io.hakes.client;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/** The retries of one call: how many, and how far apart. {@link Http} decides which failures may have any. */
final class Retries {
    private static final long FIRST_PAUSE_MILLIS = 25;
    private static final long LONGEST_PAUSE_MILLIS = 1000;
    /** A caller would rather hear of an outage this long than sit through it. */
    private static final Duration LONGEST_RETRY_AFTER = Duration.ofMinutes(1);

    private final Call call;
    private final Limit limit;
    private final long start = System.nanoTime();
    private int timeouts;
    /** A write's attempt that may have been applied. No later failure may suggest that nothing was. */
    private @Nullable Throwable doubt;

    /** When to give up: after so many retries, or else once so much time has passed since the call began. */
    record Limit(int retries, @Nullable Duration time) {
        boolean allows(long retriesDone, Duration elapsed, Duration retryAfter) {
            return time == null
                    ? retriesDone < retries && retryAfter.compareTo(LONGEST_RETRY_AFTER) <= 0
                    : elapsed.plus(retryAfter).compareTo(time) < 0;
        }
    }

    private Retries(Call call, Limit limit) {
        this.call = call;
        this.limit = limit;
    }

    static Retry of(Call call, Limit limit) {
        return Retry.from(failures -> {
            Retries retries = new Retries(call, limit);
            return failures.concatMap(signal -> retries.pause(signal.failure(), signal.totalRetries()));
        });
    }

    private Mono<Long> pause(Throwable failure, long done) {
        if (call.changes() && HakesException.has(failure, HakesException.NO_ANSWER)) {
            doubt = failure;
        }
        // One timeout may be a gateway that hangs. After two it is more likely the request, which only adds load.
        if (failure.getCause() instanceof TimeoutException) {
            timeouts++;
        }
        Duration asked = failure instanceof HakesException known ? known.retryAfter() : null;
        if (asked == null || timeouts > 1 || !limit.allows(done, Duration.ofNanos(System.nanoTime() - start), asked)) {
            return Mono.error(doubt == null ? failure : doubt);
        }
        long backoff = Math.min(FIRST_PAUSE_MILLIS << Math.min(done, 16), LONGEST_PAUSE_MILLIS);
        long pause = Math.max(asked.toMillis(), backoff);
        // The jitter keeps clients that failed together from coming back together.
        return Mono.delay(Duration.ofMillis(pause + ThreadLocalRandom.current().nextLong(pause / 4)));
    }
}
