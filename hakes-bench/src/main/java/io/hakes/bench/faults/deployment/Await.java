package io.hakes.bench.faults.deployment;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Polls for a condition, with a timeout. */
public final class Await {
    private static final Duration LIMIT = Duration.ofMinutes(4);
    private static final Duration POLL = Duration.ofMillis(150);

    /** Something to wait for. */
    @FunctionalInterface
    public interface Condition {
        boolean holds() throws IOException;
    }

    private Await() {}

    /** Throws at the timeout. {@code what} describes the condition for the error message. */
    public static void until(String what, Condition condition) throws IOException {
        long deadline = System.nanoTime() + LIMIT.toNanos();
        while (!condition.holds()) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("timed out after " + LIMIT.toSeconds() + " s of waiting until " + what);
            }
            sleep(POLL);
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
