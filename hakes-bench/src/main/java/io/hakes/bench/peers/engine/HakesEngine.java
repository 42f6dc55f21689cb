package io.hakes.bench.peers.engine;

import io.hakes.bench.peers.workload.Points;
import io.hakes.gateway.read.Searcher;
import io.hakes.index.Hit;
import io.hakes.index.Tuning;
import io.hakes.index.embedded.HakesIndex;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Our index, embedded and in memory, through its public API. It is built anew in every run. */
public record HakesEngine(Points points, HakesIndex index) implements Engine {
    private static final int BATCH = 1_000;
    private static final int REHEARSED_INSERTS = 30_000;

    /** The default build, then learning. */
    public record Defaults() implements Build {
        @Override
        public Engine open(Points points, Shelf shelf) throws IOException {
            HakesIndex index = empty(points);
            shelf.timed(() -> {
                load(index, points, points.shape().base());
                index.build();
                index.train();
            });
            return new HakesEngine(points, index);
        }

        @Override
        public String toString() {
            return "defaults";
        }
    }

    @Override
    public List<Dial> dials() {
        return IntStream.of(400, 200, 120, 80, 50, 30, 20)
                .mapToObj(candidates -> new Dial("candidates=" + candidates + " nprobe", candidates, 1, 4096))
                .toList();
    }

    @Override
    public Searcher searcher(Dial dial, int nprobe) {
        Tuning tuning = Tuning.of(nprobe, dial.fixed());
        return (query, rows) -> {
            List<Hit> hits = index.search(query, Points.K, tuning);
            for (int i = 0; i < hits.size(); i++) {
                rows[i] = Integer.parseInt(hits.get(i).id());
            }
        };
    }

    @Override
    public void insert(int row, float[] vector) {
        index.upsert(Integer.toString(row), vector);
    }

    /** An insert is too quick for the spare points alone to have the JIT compile it. */
    @Override
    public void prepareForInserts() throws IOException {
        try (HakesIndex throwaway = empty(points)) {
            load(throwaway, points, BATCH);
            throwaway.build();
            var engine = new HakesEngine(points, throwaway);
            for (int row = BATCH; row < REHEARSED_INSERTS; row++) {
                engine.insert(row, points.vector(row % points.shape().base()));
            }
        }
    }

    private static HakesIndex empty(Points points) {
        return HakesIndex.inMemory(points.shape().dimension(), points.shape().metric());
    }

    private static void load(HakesIndex index, Points points, int count) {
        for (int first = 0; first < count; first += BATCH) {
            Map<String, float[]> batch = new LinkedHashMap<>();
            for (int row = first; row < Math.min(count, first + BATCH); row++) {
                batch.put(Integer.toString(row), points.vector(row));
            }
            index.upsert(batch);
        }
    }
}
