package io.hakes.gateway.recall;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.Head;
import io.hakes.core.member.Routine;
import io.hakes.core.stage.Include;
import io.hakes.gateway.read.Answer;
import io.hakes.gateway.read.Effort;
import io.hakes.gateway.read.Search;
import io.hakes.gateway.read.Searcher;
import io.hakes.gateway.route.Directory;
import io.hakes.gateway.route.Route;
import io.hakes.index.Metric;
import io.hakes.index.learn.Validation;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers sampled queries twice, at the collection's target and exactly, and publishes how far the two agree. After
 * each turn it rests for so long that its searches fill no more than {@link Upkeep#recallBudget} of the time.
 */
public final class RecallMonitor {
    private static final int AT_ONCE = 16;
    private static final int FEWEST = 32;
    private static final int WINDOW = 1000;
    private static final Duration PUBLISHING_PAUSE = Duration.ofSeconds(2);

    private final Directory directory;
    private final Searcher searcher;
    private final QuerySamples samples;
    private final RecallHistory history;
    private final double budget;
    private final MultiGauge gauge;
    private final Map<String, Window> windows = new ConcurrentHashMap<>();
    private long restUntil = System.nanoTime();

    /** The latest recalls under one regime, by the query's hash. Only the monitor's thread changes it. */
    private static final class Window {
        final Regime regime;
        final SequencedMap<Integer, Double> recalls = new LinkedHashMap<>();
        volatile @Nullable Measurement latest;
        Instant published = Instant.MIN;

        Window(Regime regime) {
            this.regime = regime;
        }
    }

    public RecallMonitor(
            Directory directory,
            Searcher searcher,
            QuerySamples samples,
            RecallHistory history,
            Upkeep upkeep,
            MeterRegistry meters) {
        this.directory = directory;
        this.searcher = searcher;
        this.samples = samples;
        this.history = history;
        budget = upkeep.recallBudget();
        gauge = MultiGauge.builder("hakes.recall")
                .description("The target, and the measured recall with its 95% interval")
                .register(meters);
    }

    /** Returns this gateway's measurement, if it has one of the collection as it is searched now. */
    public Optional<Measurement> current(CollectionState state) {
        return Optional.ofNullable(windows.get(state.id()))
                .filter(window -> window.regime.holdsFor(state))
                .map(window -> window.latest);
    }

    /** One turn, which blocks. For one thread. */
    public void measure() {
        List<String> dropped = directory.knownDropped();
        samples.tidy(dropped);
        dropped.forEach(windows::remove);
        List<Head> built = directory
                .knownHeads()
                .filter(head -> head.state().active().index() != null)
                .toList();
        long start = System.nanoTime();
        if (start - restUntil >= 0) {
            // A turn is long enough that the pause between turns does not set the pace.
            long share = (long) (Routine.BEAT.toNanos() * budget / Math.max(0.1, 1 - budget));
            boolean more;
            do {
                more = built.stream().filter(this::measure).count() > 0;
            } while (more && System.nanoTime() - start < share);
            restUntil = start + (long) ((System.nanoTime() - start) / budget);
        }
        built.forEach(head -> publish(head.state()));
        gauge.register(built.stream().flatMap(head -> rows(head.state())).toList(), true);
    }

    /** Returns whether there was anything to measure. */
    private boolean measure(Head head) {
        CollectionState state = head.state();
        List<QuerySample.Asked> queries = samples.takeUnmeasured(state.id(), AT_ONCE);
        if (queries.isEmpty()) {
            return false;
        }
        List<Search> searches = Stream.of(new Effort.Recall(null, false), new Effort.Exact())
                .flatMap(effort -> queries.stream()
                        .map(query -> new Search(query.vector(), query.k(), null, effort, Include.NOTHING)))
                .toList();
        // In one round, so that both answers are of the same moment. A worker's failure is reported elsewhere.
        Optional<List<Answer>> answers = searcher.search(Route.at(head), searches, false)
                .onErrorComplete(HakesException.class)
                .blockOptional();
        Window window = windows.compute(
                state.id(), (_, old) -> old != null && old.regime.holdsFor(state) ? old : new Window(Regime.of(state)));
        answers.ifPresent(both -> {
            for (int i = 0; i < queries.size(); i++) {
                window.recalls.putLast(
                        queries.get(i).hash(),
                        recall(
                                both.get(i),
                                both.get(queries.size() + i),
                                state.settings().metric()));
                if (window.recalls.size() > WINDOW) {
                    window.recalls.pollFirstEntry();
                }
            }
            if (window.recalls.size() >= FEWEST) {
                window.latest = Measurement.of(window.recalls.values(), window.regime.target());
            }
        });
        return answers.isPresent();
    }

    private void publish(CollectionState state) {
        if (windows.get(state.id()) instanceof Window window
                && window.latest instanceof Measurement latest
                && latest.at().isAfter(window.published)
                && Instant.now().minus(PUBLISHING_PAUSE).isAfter(window.published)) {
            history.add(state.id(), latest, window.regime).block();
            window.published = Instant.now();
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

    private static double recall(Answer found, Answer exact, Metric metric) {
        if (exact.hits().isEmpty()) {
            return 1;
        }
        float last = exact.hits().getLast().score();
        return (double) found.hits().stream()
                        .filter(hit -> Validation.isAsGood(metric, hit.score(), last))
                        .count()
                / exact.hits().size();
    }
}
