package io.hakes.core.redis;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.StoredJson;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Caches the parsed state and the clock reading from the last read of each log's head. It never replaces a read: it
 * only saves parsing an unchanged state again, and saves an append the round trip for Redis's time. Safe on any thread.
 */
final class HeadCache {
    /** An older reading may be so many writes behind that Redis would refuse an append based on it as late. */
    private static final Duration CLOCK_LIFETIME = Duration.ofMillis(250);

    /** Entries expire, since nothing else would remove that of a collection which another node has dropped. */
    private static final Duration ENTRY_LIFETIME = Duration.ofSeconds(10);

    private record Entry(ClockReading clock, byte[] json, CollectionState state) {}

    private final Map<String, Entry> entries = new ConcurrentHashMap<>();
    private volatile long lastEviction = System.nanoTime();

    /** Records a read of a head, and returns its parsed state. */
    CollectionState update(String collection, ClockReading clock, byte[] json) {
        CollectionState state = entries.get(collection) instanceof Entry last && Arrays.equals(last.json(), json)
                ? last.state()
                : StoredJson.read(json, CollectionState.class);
        entries.put(collection, new Entry(clock, json, state));
        if (clock.receivedNanos() - lastEviction > ENTRY_LIFETIME.toNanos()) {
            lastEviction = clock.receivedNanos();
            entries.values().removeIf(entry -> entry.clock().isOlderThan(ENTRY_LIFETIME));
        }
        return state;
    }

    @Nullable
    ClockReading recentClock(String collection) {
        return entries.get(collection) instanceof Entry last && !last.clock().isOlderThan(CLOCK_LIFETIME)
                ? last.clock()
                : null;
    }
}
