package io.hakes.bench.peers.measure;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.peers.engine.Cost;
import io.hakes.bench.peers.engine.Dial;
import io.hakes.bench.peers.engine.Engine;
import io.hakes.bench.peers.engine.Shelf;
import io.hakes.bench.peers.input.Points;
import io.hakes.bench.peers.input.Points.Queries;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Drives the one engine of a {@link Child} process. */
public final class Worker {
    private static final Duration WARM_UP = Duration.ofMillis(40);
    private static final double LEAST_SECONDS = 0.3;

    /**
     * What an engine cost to build and to hold.
     *
     * @param idleBytes what the process held before it had an engine; part of {@code bytes}
     */
    public record Built(String build, Cost cost, long bytes, long idleBytes) implements Serializable {}

    /** The rows that each query found. */
    public record Answers(int[][] rows, Timing timing) implements Serializable {}

    private final Points points;
    private final Shelf shelf;
    private final float[][] validation;
    private final float[][] test;
    private @Nullable Engine engine;
    private int inserted;
    private int searched;

    Worker(Points points, Shelf shelf) {
        this.points = points;
        this.shelf = shelf;
        this.validation = points.queries(Queries.VALIDATION);
        this.test = points.queries(Queries.TEST);
    }

    public Built open(Engine.Build build) throws IOException {
        long idle = Memory.anonymousBytes();
        engine = build.open(points, shelf);
        return new Built(build.toString(), shelf.cost(), Memory.anonymousBytes() + engine().mappedBytes(), idle);
    }

    public Engine engine() {
        return requireNonNull(engine);
    }

    /** How many of the spare points the engine holds. */
    public int inserted() {
        return inserted;
    }

    /** Searches for the validation queries, and tells how many it managed in a second. */
    public double warmUp(Dial dial, int effort, int threads, Duration time) throws IOException {
        return Load.run(clients(dial, effort, threads, validation, null), 100 * validation.length, time)
                .timing()
                .perSecond();
    }

    /** Runs each query once. */
    public Answers answer(Dial dial, int effort, int threads, Queries kind) throws IOException {
        float[][] queries = kind == Queries.TEST ? test : validation;
        int[][] rows = new int[queries.length][Points.K];
        Arrays.stream(rows).forEach(answer -> Arrays.fill(answer, -1));
        List<Load.Client> clients = clients(dial, effort, threads, queries, rows);
        return new Answers(
                rows, Load.run(clients, queries.length, Load.UNLIMITED).timing());
    }

    /** Times whole passes over the test queries, so that all others come between two runs of one. */
    public Timing time(Dial dial, int effort, int threads) throws IOException {
        int passes = (int) Math.ceil(LEAST_SECONDS * warmUp(dial, effort, threads, WARM_UP) / test.length);
        return Load.run(clients(dial, effort, threads, test, null), Math.max(1, passes) * test.length, Load.UNLIMITED)
                .timing();
    }

    /** Mixes inserts evenly among test queries, until {@code inserts} spare points are in or the time is up. */
    public Timing mix(Dial dial, int effort, int threads, int percent, int inserts, Duration limit) throws IOException {
        warmUp(dial, effort, threads, WARM_UP);
        int first = points.shape().base() + inserted;
        float[][] spare = points.vectors(first, first + inserts);
        List<Load.Client> clients = new ArrayList<>();
        for (Load.Client searcher : clients(dial, effort, threads, test, null)) {
            clients.add(number -> {
                int earlier = number * percent / 100;
                if ((number + 1) * percent / 100 == earlier) {
                    return searcher.run(searched + number - earlier);
                }
                engine().insert(first + earlier, spare[earlier]);
                return false;
            });
        }
        Load load = Load.run(clients, inserts * 100 / percent, limit);
        long start = System.nanoTime();
        engine().settle();
        double settling = (System.nanoTime() - start) / 1e9;
        int written = load.done() * percent / 100;
        inserted += written;
        searched += load.done() - written;
        return load.timing(settling);
    }

    private List<Load.Client> clients(Dial dial, int effort, int threads, float[][] queries, int @Nullable [][] rows)
            throws IOException {
        List<Load.Client> clients = new ArrayList<>();
        for (int thread = 0; thread < threads; thread++) {
            Engine.Searcher searcher = engine().searcher(dial, effort);
            int[] ignored = new int[Points.K];
            clients.add(number -> {
                searcher.search(queries[number % queries.length], rows == null ? ignored : rows[number]);
                return true;
            });
        }
        return clients;
    }
}
