package io.hakes.bench.faults.deployment;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Waiting, always with an end. */
public final class Await {
    private static final Duration LIMIT = Duration.ofMinutes(4);
    private static final Duration POLL = Duration.ofMillis(150);

    /** Something to wait for. */
    @FunctionalInterface
    public interface Condition {
        boolean holds() throws IOException;
    }

    private Await() {}

    /** Throws if it does not come about. {@code what} completes "waited in vain until". */
    public static void until(String what, Condition condition) throws IOException {
        long deadline = System.nanoTime() + LIMIT.toNanos();
        while (!condition.holds()) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("waited " + LIMIT.toSeconds() + " s in vain until " + what);
            }
            sleep(POLL);
        }
    }

    /** Repeats a request until it succeeds, while it fails as a fault may make it. */
    public static Reply success(String what, Supplier<Reply> request) throws IOException {
        List<Reply> replies = new ArrayList<>();
        try {
            until(what, () -> replies.add(request.get()) && !replies.getLast().isExpectedUnderFault());
        } catch (IllegalStateException e) {
            throw new IllegalStateException(e.getMessage() + ": " + replies.getLast(), e);
        }
        if (!replies.getLast().isOk()) {
            throw new IllegalStateException("while waiting until " + what + ", heard " + replies.getLast());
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
