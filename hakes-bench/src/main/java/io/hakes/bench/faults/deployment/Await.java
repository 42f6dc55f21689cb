package io.hakes.bench.faults.deployment;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Polls for a condition, with a timeout. */
public final class Await {
    private static final Duration LIMIT = Duration.ofMinutes(4);

    /** The interval doubles up to the longest, so that short waits end soon and long ones take little CPU time. */
    private static final long FIRST_POLL_MILLIS = 20;

    private static final long LONGEST_POLL_MILLIS = 150;

    /** Something to wait for. */
    @FunctionalInterface
    public interface Condition {
        boolean holds() throws IOException;
    }

    private Await() {}

    /** Throws at the timeout. {@code what} describes the condition for the error message. */
    public static void until(String what, Condition condition) throws IOException {
        long deadline = System.nanoTime() + LIMIT.toNanos();
        for (long poll = FIRST_POLL_MILLIS; !condition.holds(); poll = Math.min(2 * poll, LONGEST_POLL_MILLIS)) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("timed out after " + LIMIT.toSeconds() + " s of waiting until " + what);
            }
            sleep(Duration.ofMillis(poll));
        }
    }

    /** Retries a request until it succeeds, as long as its failures are ones that a fault may cause. */
    public static Reply success(String what, Supplier<Reply> request) throws IOException {
        List<Reply> replies = new ArrayList<>();
        try {
            until(what, () -> replies.add(request.get()) && !replies.getLast().isExpectedUnderFault());
        } catch (IllegalStateException e) {
            throw new IllegalStateException(e.getMessage() + ": " + replies.getLast(), e);
        }
        if (!replies.getLast().isOk()) {
            throw new IllegalStateException("while waiting until " + what + ", got " + replies.getLast());
        }
        return replies.getLast();
    }

    public static void sleep(Duration time) {
        try {
            Thread.sleep(time);
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    static IllegalStateException interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new IllegalStateException("interrupted", cause);
    }
}
