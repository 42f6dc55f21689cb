package io.hakes.bench.peers.measure;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.peers.engine.BuildCache;
import io.hakes.bench.peers.engine.BuildCost;
import io.hakes.bench.peers.engine.EffortAxis;
import io.hakes.bench.peers.engine.Engine;
import io.hakes.bench.peers.input.MappedPoints;
import io.hakes.bench.peers.input.MappedPoints.Queries;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Drives the one engine of a {@link EngineProcess} process. */
public final class EngineDriver {
    private static final Duration WARM_UP = Duration.ofMillis(40);
    private static final double LEAST_SECONDS = 0.3;

    /**
     * What an engine cost to build and to hold.
     *
     * @param idleBytes what the process held before it had an engine; part of {@code bytes}
     */
    public record Built(String build, BuildCost cost, long bytes, long idleBytes) implements Serializable {}

    /** The rows that each query found. */
    public record Answers(int[][] rows, Timing timing) implements Serializable {}

    private final MappedPoints points;
    private final BuildCache cache;
    private final float[][] validation;
    private final float[][] test;
    private @Nullable Engine engine;
    private int inserted;
    private int searched;

    EngineDriver(MappedPoints points, BuildCache cache) {
        this.points = points;
        this.cache = cache;
        this.validation = points.queries(Queries.VALIDATION);
        this.test = points.queries(Queries.TEST);
    }

    public Built open(Engine.Build build) throws IOException {
        long idle = ResidentMemory.anonymousBytes();
        engine = build.open(points, cache);
        return new Built(
                build.toString(), cache.cost(), ResidentMemory.anonymousBytes() + engine().mappedBytes(), idle);
    }

    public Engine engine() {
        return requireNonNull(engine);
    }

    /** How many of the spare points the engine holds. */
    public int inserted() {
        return inserted;
    }

    /** Searches for the validation queries, and tells how many it managed in a second. */
    public double warmUp(EffortAxis axis, int effort, int threads, Duration time) throws IOException {
        return TimedLoad.run(clients(axis, effort, threads, validation, null), 100 * validation.length, time)
                .timing()
                .perSecond();
    }

    /** Runs each query once. */
    public Answers answer(EffortAxis axis, int effort, int threads, Queries kind) throws IOException {
        float[][] queries = kind == Queries.TEST ? test : validation;
        int[][] rows = new int[queries.length][MappedPoints.K];
        Arrays.stream(rows).forEach(answer -> Arrays.fill(answer, -1));
        List<TimedLoad.Client> clients = clients(axis, effort, threads, queries, rows);
        return new Answers(
                rows,
                TimedLoad.run(clients, queries.length, TimedLoad.UNLIMITED).timing());
    }

    /** Times whole passes over the test queries, so that no query is repeated before all the others have run. */
    public Timing time(EffortAxis axis, int effort, int threads) throws IOException {
        int passes = (int) Math.ceil(LEAST_SECONDS * warmUp(axis, effort, threads, WARM_UP) / test.length);
        return TimedLoad.run(
                        clients(axis, effort, threads, test, null),
                        Math.max(1, passes) * test.length,
                        TimedLoad.UNLIMITED)
                .timing();
    }

    /** Mixes inserts evenly among test queries, until {@code inserts} spare points are in or the time is up. */
    public Timing mix(EffortAxis axis, int effort, int threads, int percent, int inserts, Duration limit)
            throws IOException {
        warmUp(axis, effort, threads, WARM_UP);
        int first = points.shape().base() + inserted;
        float[][] spare = points.vectors(first, first + inserts);
        List<TimedLoad.Client> clients = new ArrayList<>();
        for (TimedLoad.Client searcher : clients(axis, effort, threads, test, null)) {
            clients.add(number -> {
                int earlier = number * percent / 100;
                if ((number + 1) * percent / 100 == earlier) {
                    return searcher.run(searched + number - earlier);
                }
                engine().insert(first + earlier, spare[earlier]);
                return false;
            });
        }
        TimedLoad load = TimedLoad.run(clients, inserts * 100 / percent, limit);
        long start = System.nanoTime();
        engine().refresh();
        double settling = (System.nanoTime() - start) / 1e9;
        int written = load.done() * percent / 100;
        inserted += written;
        searched += load.done() - written;
        return load.timing(settling);
    }

    private List<TimedLoad.Client> clients(
            EffortAxis axis, int effort, int threads, float[][] queries, int @Nullable [][] rows) throws IOException {
        List<TimedLoad.Client> clients = new ArrayList<>();
        for (int thread = 0; thread < threads; thread++) {
            Engine.Searcher searcher = engine().searcher(axis, effort);
            int[] ignored = new int[MappedPoints.K];
            clients.add(number -> {
                searcher.search(queries[number % queries.length], rows == null ? ignored : rows[number]);
                return true;
            });
        }
        return clients;
    }
}
