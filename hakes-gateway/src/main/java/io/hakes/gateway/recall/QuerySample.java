package io.hakes.gateway.recall;

import io.hakes.index.metadata.MetadataFilter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A bounded sample of one collection's recent distinct queries on this gateway. It keeps vectors for training and
 * tuning, and a queue of queries whose recall has yet to be measured. Thread-safe; the lock is held only briefly.
 */
final class QuerySample {
    private static final int MOST_BYTES = 32 << 20;
    private static final int MOST_QUERIES = 10_000;
    private static final int MOST_UNMEASURED = 1000;
    private static final int MOST_FILTER_BYTES = 1 << 20;
    private static final int UNMEASURED_WITHOUT_ROOM = 16;

    /** Once the sample is full, only one query in this many replaces the oldest, so that the sample spans more time. */
    private static final int THINNING = 8;

    /** A query that waits to be measured. Its filter is kept encoded, which is compact and has a known size. */
    record SampledQuery(int vectorHash, float[] vector, int k, byte[] encodedFilter) {
        private static final byte[] NO_FILTER = {};

        static SampledQuery of(float[] vector, int k, @Nullable MetadataFilter filter) {
            return new SampledQuery(Arrays.hashCode(vector), vector, k, filter == null ? NO_FILTER : filter.toBytes());
        }

        /** Includes the filter, so that the same vector with two filters counts as two queries. */
        int hash() {
            return 31 * vectorHash + Arrays.hashCode(encodedFilter);
        }

        @Nullable
        MetadataFilter filter() {
            return encodedFilter.length == 0 ? null : MetadataFilter.fromBytes(encodedFilter);
        }
    }

    private final SequencedMap<Integer, float[]> kept = new LinkedHashMap<>();
    private final SequencedMap<Integer, SampledQuery> unmeasured = new LinkedHashMap<>();
    private long offers;
    private int filterBytes;
    private volatile long bytes;

    /** Adds a query. If {@code room} is false, the sample grows only by the few queries that measuring needs. */
    synchronized void offer(SampledQuery query, boolean room) {
        if (query.encodedFilter().length <= MOST_FILTER_BYTES && unmeasured.putIfAbsent(query.hash(), query) == null) {
            filterBytes += query.encodedFilter().length;
        }
        while (filterBytes > MOST_FILTER_BYTES
                || unmeasured.size() > (room ? MOST_UNMEASURED : UNMEASURED_WITHOUT_ROOM)) {
            filterBytes -= unmeasured.pollFirstEntry().getValue().encodedFilter().length;
        }
        boolean full = !room
                || kept.size() >= MOST_QUERIES
                || (bytes >= MOST_BYTES && kept.size() >= QuerySamples.MIN_TRAINING_QUERIES);
        if ((!full || ++offers % THINNING == 0)
                && kept.putIfAbsent(query.vectorHash(), query.vector()) == null
                && full) {
            kept.pollFirstEntry();
        }
        bytes = (long) (kept.size() + unmeasured.size()) * (query.vector().length * Float.BYTES + 64) + filterBytes;
    }

    /** Takes the newest queries first, since they best represent the current traffic. */
    synchronized List<SampledQuery> takeUnmeasured(int most) {
        List<SampledQuery> taken = Stream.generate(unmeasured::pollLastEntry)
                .limit(Math.min(most, unmeasured.size()))
                .map(Map.Entry::getValue)
                .toList();
        taken.forEach(query -> filterBytes -= query.encodedFilter().length);
        return taken;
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
