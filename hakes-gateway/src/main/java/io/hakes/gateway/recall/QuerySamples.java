package io.hakes.gateway.recall;

import io.hakes.gateway.route.Limits;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** This gateway's samples, by collection id. They are never written anywhere, and take a bounded share of the heap. */
public final class QuerySamples {
    /** A sample is trained on once it holds this many, so it may grow to that however long its vectors are. */
    public static final int ENOUGH = 3000;

    private static final int LARGEST_K = 100;

    private final boolean enabled;
    private final Map<String, QuerySample> samples = new ConcurrentHashMap<>();
    private volatile boolean room = true;

    public QuerySamples(Upkeep upkeep) {
        enabled = upkeep.sampleQueries();
    }

    /** The vector must not change afterwards. */
    public void offer(String collection, float[] vector, int k) {
        if (enabled) {
            QuerySample.Asked query = new QuerySample.Asked(Arrays.hashCode(vector), vector, Math.min(k, LARGEST_K));
            samples.computeIfAbsent(collection, _ -> new QuerySample()).offer(query, room);
        }
    }

    public List<float[]> queries(String collection) {
        return samples.get(collection) instanceof QuerySample sample ? sample.queries() : List.of();
    }

    public int size(String collection) {
        return samples.get(collection) instanceof QuerySample sample ? sample.size() : 0;
    }

    List<QuerySample.Asked> takeUnmeasured(String collection, int most) {
        return samples.get(collection) instanceof QuerySample sample ? sample.takeUnmeasured(most) : List.of();
    }

    /** Forgets dropped collections, and looks at how much the rest hold. */
    void tidy(Collection<String> dropped) {
        dropped.forEach(samples::remove);
        room = samples.values().stream().mapToLong(QuerySample::bytes).sum() < Limits.HEAP_SHARE / 2;
    }
}
