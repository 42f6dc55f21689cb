package io.hakes.core.redis;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.StoredJson;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What the last read of each log's head brought. It never stands in for a read. It spares the next read the parsing of
 * a state that has not changed, and spares an append a round trip to ask for the time. Safe on any thread.
 */
final class HeadCache {
    /** An older reading may lie so many writes back that an append which relies on it would be refused as late. */
    private static final Duration CLOCK_LIFETIME = Duration.ofMillis(250);

    /** A collection that another node drops is never read again, and nothing else would remove its entry. */
    private static final Duration ENTRY_LIFETIME = Duration.ofSeconds(10);

    private record Entry(ClockReading clock, byte[] json, CollectionState state) {}

    private final Map<String, Entry> entries = new ConcurrentHashMap<>();
    private volatile long lastEviction = System.nanoTime();

    /** Notes a read of a head, and returns its state. */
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
