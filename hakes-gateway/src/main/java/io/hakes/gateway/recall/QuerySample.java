package io.hakes.gateway.recall;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.stream.Stream;

/** The recent distinct queries of one collection on one gateway. Every method holds the monitor, briefly. */
final class QuerySample {
    private static final int MOST_BYTES = 32 << 20;
    private static final int MOST_QUERIES = 10_000;
    private static final int MOST_UNMEASURED = 1000;
    private static final int UNMEASURED_WITHOUT_ROOM = 16;

    /** Once the sample is full, one query in so many takes the place of the oldest, so that it spans more time. */
    private static final int THINNING = 8;

    /** A query that waits to be measured. */
    record Asked(int hash, float[] vector, int k) {}

    private final SequencedMap<Integer, float[]> kept = new LinkedHashMap<>();
    private final SequencedMap<Integer, Asked> unmeasured = new LinkedHashMap<>();
    private long offers;
    private volatile long bytes;

    /** Without {@code room}, it grows only by the few that keep the measuring going. */
    synchronized void offer(Asked query, boolean room) {
        if (unmeasured.putIfAbsent(query.hash(), query) == null
                && unmeasured.size() > (room ? MOST_UNMEASURED : UNMEASURED_WITHOUT_ROOM)) {
            unmeasured.pollFirstEntry();
        }
        boolean full =
                !room || kept.size() >= MOST_QUERIES || (bytes >= MOST_BYTES && kept.size() >= QuerySamples.ENOUGH);
        if ((!full || ++offers % THINNING == 0) && kept.putIfAbsent(query.hash(), query.vector()) == null && full) {
            kept.pollFirstEntry();
        }
        bytes = (long) (kept.size() + unmeasured.size()) * (query.vector().length * Float.BYTES + 64);
    }

    /** Takes the newest first, since they say most about the present. */
    synchronized List<Asked> takeUnmeasured(int most) {
        return Stream.generate(unmeasured::pollLastEntry)
                .limit(Math.min(most, unmeasured.size()))
                .map(Map.Entry::getValue)
                .toList();
    }

    synchronized List<float[]> queries() {
        return List.copyOf(kept.values());
    }

    synchronized int size() {
        return kept.size();
    }

    long bytes() {
        return bytes;
    }
}
