package io.hakes.gateway.recall;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.TuningResult;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.BackgroundPriority;
import io.hakes.core.stage.Include;
import io.hakes.core.task.PeriodicTask;
import io.hakes.gateway.read.SearchResult;
import io.hakes.gateway.read.VectorSearch;
import io.hakes.gateway.read.VectorSearcher;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.HeadRefresher;
import io.hakes.index.search.Effort;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Measures the recall that users' searches really get. It runs each sampled query twice with its metadata filter, at
 * the collection's target and exactly, and publishes how well the results agree.
 *
 * <p>One periodic task does the measuring, and any thread may read the results. A cooldown after each round keeps these
 * searches within {@link UpkeepProperties#recallBudget} of the time.
 */
public final class RecallMonitor {
    private static final int AT_ONCE = 16;

    private final CollectionRouter router;
    private final HeadRefresher refresher;
    private final VectorSearcher searcher;
    private final QuerySamples samples;
    private final RecallHistory history;
    private final double budget;
    private final MultiGauge gauge;
    private final Map<String, RecallWindow> windows = new ConcurrentHashMap<>();
    /** The collections that had queries left to measure, or a measurement to publish, when they were last tried. */
    private final Set<String> backlog = ConcurrentHashMap.newKeySet();

    private volatile List<String> watched = List.of();
    private long cooldownEnd = System.nanoTime();

    public RecallMonitor(
            CollectionRouter router,
            HeadRefresher refresher,
            VectorSearcher searcher,
            QuerySamples samples,
            RecallHistory history,
            UpkeepProperties upkeep,
            MeterRegistry meters) {
        this.router = router;
        this.refresher = refresher;
        this.searcher = searcher;
        this.samples = samples;
        this.history = history;
        budget = upkeep.recallBudget();
        gauge = MultiGauge.builder("hakes.recall")
                .description("The target, and the measured recall with its 95% interval")
                .register(meters);
        refresher.onDrop(id -> {
            samples.forget(id);
            windows.remove(id);
            backlog.remove(id);
        });
    }

    /** Returns this gateway's measurement under the collection's current {@link RecallConditions}, if it has one. */
    public Optional<Measurement> current(CollectionState state) {
        return currentWindow(state).flatMap(RecallWindow::latest);
    }

    /**
     * Returns the measurement that decides whether to tune again. Tuning uses no metadata filters, so it cannot fix a
     * shortfall that only filtered searches have. Once it has used real queries, only unfiltered queries count.
     */
    public Optional<Measurement> forTuning(CollectionState state) {
        boolean tunedOnRealQueries = state.active().index() instanceof BuiltIndex index
                && index.tuned().filter(TuningResult::realQueries).isPresent();
        return currentWindow(state).flatMap(tunedOnRealQueries ? RecallWindow::latestUnfiltered : RecallWindow::latest);
    }

    /** Returns the ids of the collections with an index that are in use, or still have queries to be measured. */
    public List<String> watched() {
        return watched;
    }

    /** Runs a round unless a cooldown is in effect, and publishes new measurements. Blocks. For one thread only. */
    public void measure() {
        Set<String> inUse = refresher.inUse();
        samples.evictIfFull(inUse);
        List<LogHead> built = Stream.concat(inUse.stream(), backlog.stream())
                .distinct()
                .flatMap(id -> router.cachedHead(id).stream())
                .filter(head -> head.state().active().index() != null)
                .toList();
        watched = built.stream().map(head -> head.state().id()).toList();
        if (System.nanoTime() - cooldownEnd >= 0) {
            measureRound(built);
        }
        built.forEach(head -> publish(head.state()));
        gauge.register(built.stream().flatMap(head -> rows(head.state())).toList(), true);
    }

    /** Measures for long enough that the budget, and not the interval of the periodic task, limits the rate. */
    private void measureRound(List<LogHead> heads) {
        long length = (long) (PeriodicTask.POLL_INTERVAL.toNanos() * budget / Math.max(0.1, 1 - budget));
        long start = System.nanoTime();
        boolean more;
        do {
            more = false;
            for (LogHead head : heads) {
                more |= measureSome(head);
            }
        } while (more && System.nanoTime() - start < length);
        cooldownEnd = start + (long) ((System.nanoTime() - start) / budget);
    }

    /** Returns whether there was anything to measure. */
    private boolean measureSome(LogHead head) {
        CollectionState state = head.state();
        List<QuerySample.SampledQuery> queries = samples.takeUnmeasured(state.id(), AT_ONCE);
        if (queries.isEmpty()) {
            if (!(windows.get(state.id()) instanceof RecallWindow window && window.hasUnpublished())) {
                backlog.remove(state.id());
            }
            return false;
        }
        backlog.add(state.id());
        List<VectorSearch> searches = Stream.of(
                        new Effort.Recall(state.settings().targetRecall(), false), new Effort.Exact())
                .flatMap(effort -> queries.stream()
                        .map(query ->
                                new VectorSearch(query.vector(), query.k(), query.filter(), effort, Include.NOTHING)))
                .toList();
        // Both searches are in one batch, so they normally see the same data. Failures are reported elsewhere.
        Optional<List<SearchResult>> answers = BackgroundPriority.mark(
                        searcher.search(CollectionRoute.at(head), searches, false))
                .onErrorComplete(HakesException.class)
                .blockOptional();
        RecallWindow window = windows.compute(
                state.id(),
                (_, old) -> old != null && old.conditions().holdsFor(state)
                        ? old
                        : new RecallWindow(RecallConditions.of(state)));
        int count = queries.size();
        answers.ifPresent(both -> window.add(
                queries,
                both.subList(0, count),
                both.subList(count, 2 * count),
                state.settings().metric()));
        return answers.isPresent();
    }

    private void publish(CollectionState state) {
        if (windows.get(state.id()) instanceof RecallWindow window) {
            window.publish(measurement ->
                    history.add(state.id(), measurement, window.conditions()).block());
        }
    }

    private Stream<MultiGauge.Row<?>> rows(CollectionState state) {
        Map<String, Double> values =
                new HashMap<>(Map.of("target", state.settings().targetRecall()));
        current(state)
                .ifPresent(
                        now -> values.putAll(Map.of("measured", now.recall(), "low", now.low(), "high", now.high())));
        return values.entrySet().stream()
                .map(value -> MultiGauge.Row.of(
                        Tags.of("collection", state.name(), "kind", value.getKey()), value.getValue()));
    }

    private Optional<RecallWindow> currentWindow(CollectionState state) {
        return Optional.ofNullable(windows.get(state.id()))
                .filter(window -> window.conditions().holdsFor(state));
    }
}
