package io.hakes.gateway.recall;

import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.read.SearchResult;
import io.hakes.index.Metric;
import io.hakes.index.learn.Validation;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A sliding window over the recalls of the latest distinct queries, all measured under the same
 * {@link RecallConditions}. Only the task of {@link RecallMonitor} changes it. Any thread may read the latest
 * measurement.
 */
final class RecallWindow {
    private static final int MIN_QUERIES = 32;
    private static final int MAX_QUERIES = 1000;
    private static final Duration PUBLISH_INTERVAL = Duration.ofSeconds(2);

    private final RecallConditions conditions;
    /** By the query's hash. */
    private final SequencedMap<Integer, Double> recalls = new LinkedHashMap<>();

    private final Set<Integer> filtered = new HashSet<>();

    private volatile @Nullable Measurement latest;
    private volatile @Nullable Measurement latestUnfiltered;
    private Instant published = Instant.MIN;

    RecallWindow(RecallConditions conditions) {
        this.conditions = conditions;
    }

    RecallConditions conditions() {
        return conditions;
    }

    /** Returns the latest measurement, or nothing until enough queries have been measured. */
    Optional<Measurement> latest() {
        return Optional.ofNullable(latest);
    }

    /** As {@link #latest}, for the queries that had no filter. */
    Optional<Measurement> latestUnfiltered() {
        return Optional.ofNullable(latestUnfiltered);
    }

    /** Adds each query's recall, computed from its result at the target and its exact result. */
    void add(
            List<QuerySample.SampledQuery> queries, List<SearchResult> found, List<SearchResult> exact, Metric metric) {
        for (int i = 0; i < queries.size(); i++) {
            add(queries.get(i), recall(found.get(i).hits(), exact.get(i).hits(), metric));
        }
    }

    void add(QuerySample.SampledQuery query, double recall) {
        recalls.putLast(query.hash(), recall);
        if (query.encodedFilter().length > 0) {
            filtered.add(query.hash());
        }
        if (recalls.size() > MAX_QUERIES) {
            filtered.remove(recalls.pollFirstEntry().getKey());
        }
        latest = measure(recalls.values());
        latestUnfiltered = measure(recalls.entrySet().stream()
                .filter(entry -> !filtered.contains(entry.getKey()))
                .map(Map.Entry::getValue)
                .toList());
    }

    /** Tells whether the latest measurement has yet to be published. */
    boolean hasUnpublished() {
        return latest instanceof Measurement measurement && measurement.at().isAfter(published);
    }

    /** Passes the latest measurement to the publisher if it is new, and the minimum interval has passed. */
    void publish(Consumer<Measurement> publisher) {
        if (latest instanceof Measurement measurement
                && measurement.at().isAfter(published)
                && Instant.now().minus(PUBLISH_INTERVAL).isAfter(published)) {
            publisher.accept(measurement);
            published = Instant.now();
        }
    }

    private @Nullable Measurement measure(Collection<Double> some) {
        return some.size() < MIN_QUERIES ? null : Measurement.of(some, conditions.target());
    }

    private static double recall(List<StoredPoint> found, List<StoredPoint> exact, Metric metric) {
        if (exact.isEmpty()) {
            return 1;
        }
        float last = exact.getLast().score();
        long good = found.stream()
                .filter(hit -> Validation.isAsGood(metric, hit.score(), last))
                .count();
        return (double) good / exact.size();
    }
}
