package io.hakes.bench.peers.engine;

import io.hakes.bench.harness.EmbeddedIndexes;
import io.hakes.bench.peers.input.MappedPoints;
import io.hakes.index.EarlyTermination;
import io.hakes.index.Hit;
import io.hakes.index.Tuning;
import io.hakes.index.embedded.HakesIndex;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Our index, embedded and in memory, through its public API. It is built anew in every run. */
public record HakesEngine(MappedPoints points, HakesIndex index, boolean tuned) implements Engine {
    private static final int REHEARSAL_BASE = 1_000;
    private static final int REHEARSED_INSERTS = 30_000;

    /** The recalls that a tuned index is asked for. */
    private static final double[] LEVELS = {0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998};

    /**
     * The default build, then learning.
     *
     * @param tuned whether the index's own tuner takes the place of a sweep. Like a sweep, it is no part of the build.
     */
    public record Defaults(boolean tuned) implements Build {
        @Override
        public Engine open(MappedPoints points, BuildCache cache) throws IOException {
            HakesIndex index = empty(points);
            cache.timed(() -> {
                EmbeddedIndexes.load(index, 0, points.shape().base(), points::vector);
                index.build();
                index.train();
            });
            if (tuned) {
                index.tune();
            }
            return new HakesEngine(points, index, tuned);
        }

        @Override
        public String toString() {
            return "defaults";
        }
    }

    @Override
    public List<EffortAxis> axes() {
        if (tuned) {
            return List.of(new EffortAxis("step of the curve", 0, 1, LEVELS.length));
        }
        return Stream.of(400, 200, 140, 100, 70, 50, 35, 25)
                .flatMap(candidates -> Stream.of("nprobe", "patience")
                        .map(effort -> new EffortAxis("candidates=" + candidates + " " + effort, candidates, 1, 4096)))
                .toList();
    }

    @Override
    public Searcher searcher(EffortAxis axis, int effort) {
        Function<float[], List<Hit>> search = search(axis, effort);
        return (query, rows) -> {
            List<Hit> hits = search.apply(query);
            for (int i = 0; i < hits.size(); i++) {
                rows[i] = Integer.parseInt(hits.get(i).id());
            }
        };
    }

    @Override
    public void insert(int row, float[] vector) {
        index.upsert(Integer.toString(row), vector);
    }

    /** Warms up the insert path on a throwaway index. The spare points are too few for the JIT to compile it. */
    @Override
    public void prepareForInserts() throws IOException {
        try (HakesIndex throwaway = empty(points)) {
            EmbeddedIndexes.load(throwaway, 0, REHEARSAL_BASE, points::vector);
            throwaway.build();
            var engine = new HakesEngine(points, throwaway, false);
            for (int row = REHEARSAL_BASE; row < REHEARSED_INSERTS; row++) {
                engine.insert(row, points.vector(row % points.shape().base()));
            }
        }
    }

    private Function<float[], List<Hit>> search(EffortAxis axis, int effort) {
        if (tuned) {
            return query -> index.search(query, MappedPoints.K, LEVELS[effort - 1]);
        }
        Tuning tuning = axis.label().endsWith("patience")
                ? Tuning.of(10 * effort, axis.fixed()).withEarlyTermination(new EarlyTermination(1, effort))
                : Tuning.of(effort, axis.fixed());
        return query -> index.search(query, MappedPoints.K, tuning);
    }

    private static HakesIndex empty(MappedPoints points) {
        return HakesIndex.inMemory(points.shape().dimension(), points.shape().metric());
    }
}
