package io.hakes.gateway.route;

import io.hakes.core.error.HakesException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Remembers why the last write to a collection or a node was refused, for the health report. An entry is removed when a
 * write there succeeds, or after half a minute, since nothing else would show that the cause is gone. Thread-safe.
 */
final class RecentRefusals {
    private static final long REMEMBERED_NANOS = Duration.ofSeconds(30).toNanos();

    private final Map<String, Refusal> refusals = new ConcurrentHashMap<>();

    private record Refusal(String cause, long nanoTime) {}

    void refused(String place, Throwable cause) {
        refusals.put(place, new Refusal(HakesException.describe(cause), System.nanoTime()));
    }

    void accepted(String place) {
        refusals.remove(place);
    }

    /** Returns the causes, by collection id or node address. */
    Map<String, String> causes() {
        long now = System.nanoTime();
        refusals.values().removeIf(refusal -> now - refusal.nanoTime() > REMEMBERED_NANOS);
        Map<String, String> causes = new HashMap<>();
        refusals.forEach((place, refusal) -> causes.put(place, refusal.cause()));
        return causes;
    }
}
