package io.hakes.gateway.recall;

import io.hakes.gateway.route.LimitProperties;
import io.hakes.index.metadata.MetadataFilter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Holds this gateway's {@link QuerySample} of each collection, by collection id. The samples are never persisted, and
 * together take a bounded share of the heap. Thread-safe.
 */
public final class QuerySamples {
    /** The number of queries needed for training. A sample may grow to this size however long its vectors are. */
    public static final int MIN_TRAINING_QUERIES = 3000;

    private static final int LARGEST_K = 100;
    private static final long MOST_BYTES = LimitProperties.HEAP_SHARE / 2;

    private final boolean enabled;
    private final Map<String, QuerySample> samples = new ConcurrentHashMap<>();
    private volatile boolean room = true;

    public QuerySamples(UpkeepProperties upkeep) {
        enabled = upkeep.sampleQueries();
    }

    /** Offers a query to a collection's sample. The vector is not copied, so it must not change afterwards. */
    public void offer(String collection, float[] vector, int k, @Nullable MetadataFilter filter) {
        if (enabled) {
            QuerySample.SampledQuery query = QuerySample.SampledQuery.of(vector, Math.min(k, LARGEST_K), filter);
            samples.computeIfAbsent(collection, _ -> new QuerySample()).offer(query, room);
        }
    }

    public List<float[]> queries(String collection) {
        return samples.get(collection) instanceof QuerySample sample ? sample.queries() : List.of();
    }

    public int size(String collection) {
        return samples.get(collection) instanceof QuerySample sample ? sample.size() : 0;
    }

    List<QuerySample.SampledQuery> takeUnmeasured(String collection, int most) {
        return samples.get(collection) instanceof QuerySample sample ? sample.takeUnmeasured(most) : List.of();
    }

    void forget(String collection) {
        samples.remove(collection);
    }

    /**
     * Enforces the memory bound. If it is exceeded, the samples of idle collections are evicted, the smallest first.
     */
    void evictIfFull(Set<String> inUse) {
        if (inUse.isEmpty()) {
            return;
        }
        long bytes = samples.values().stream().mapToLong(QuerySample::bytes).sum();
        if (bytes >= MOST_BYTES) {
            Map<String, Long> idle = new HashMap<>();
            samples.forEach((id, sample) -> idle.put(id, sample.bytes()));
            idle.keySet().removeAll(inUse);
            for (Map.Entry<String, Long> sample : idle.entrySet().stream()
                    .sorted(Map.Entry.comparingByValue())
                    .toList()) {
                if (bytes >= MOST_BYTES * 3 / 4) {
                    samples.remove(sample.getKey());
                    bytes -= sample.getValue();
                }
            }
        }
        room = bytes < MOST_BYTES;
    }
}
