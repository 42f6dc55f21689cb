package io.hakes.bench.ablation;

import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Parallel;
import io.hakes.index.build.Sample;
import io.hakes.index.learn.Corpus;
import io.hakes.index.learn.Neighbours;
import io.hakes.index.learn.Rows;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.learn.Trainer;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.Ranking;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.CodePartitions;
import io.hakes.index.scan.Eligible;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.segment.Lifetime;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A filter and a refine stage over fixed points, assembled from internal parts that the public API does not expose. */
record AblationIndex(VectorTable table, Snapshot<KeyIndex> rows, InsertParameters insert, CodePartitions codes)
        implements Corpus {
    /** Makes a refine stage in which a point's slot and key are its row. */
    static VectorTable table(float[][] points, Metric metric) {
        VectorTable table = new VectorTable(points[0].length, metric);
        table.apply(
                1,
                IntStream.range(0, points.length)
                        .mapToObj(row -> new Change.Put(Row.upserted(
                                row,
                                Integer.toString(row),
                                Metadata.EMPTY,
                                VectorTable.payload(points[row], null),
                                Lifetime.UNTIMED)))
                        .toList());
        return table;
    }

    static AblationIndex build(VectorTable table, float[][] points, Metric metric, BuildPlan plan) {
        return encode(
                table,
                points,
                BaseBuilder.build(metric, Sample.of(Arrays.copyOf(points, plan.sampleSize())), plan, _ -> {}),
                false);
    }

    static AblationIndex encode(VectorTable table, float[][] points, InsertParameters insert, boolean readAhead) {
        CodePartitions codes = new CodePartitions(insert, readAhead);
        for (byte[] code : Parallel.encode(insert, points)) {
            codes.append(codes.size(), code);
        }
        return new AblationIndex(table, table.acquire(), insert, codes);
    }

    static Neighbours[] searchExactly(VectorTable table, float[][] queries, int k) {
        try (Snapshot<KeyIndex> points = table.acquire()) {
            Ranking[] rankings = Parallel.map(queries, 32, group -> table.rankAll(points, group, 1, k), Ranking[]::new);
            return Arrays.stream(rankings).map(AblationIndex::neighbours).toArray(Neighbours[]::new);
        }
    }

    SearchParameters train(TrainOptions options) {
        return Trainer.train(insert, this, options, _ -> {}).parameters();
    }

    Neighbours search(SearchParameters parameters, float[] query, int k, ScanPlan plan) {
        int[] slots = codes.search(parameters, parameters.reduce(query), plan, k, Eligible.most(_ -> true))
                .slots();
        return neighbours(table.refine(rows, query, keys(slots), k, null));
    }

    Neighbours[] search(SearchParameters parameters, float[][] queries, int k, ScanPlan plan) {
        return Arrays.stream(queries)
                .parallel()
                .map(query -> search(parameters, query, k, plan))
                .toArray(Neighbours[]::new);
    }

    @Override
    public long size() {
        return codes.size();
    }

    @Override
    public Rows sample(int count, long seed) {
        long[] keys = keys(rows.sample(count, seed));
        return new Rows(keys, vectors(keys));
    }

    @Override
    public Neighbours[] search(float[][] queries, int k, Tuning tuning) {
        return search(SearchParameters.base(insert), queries, k, ScanPlan.fixed(tuning));
    }

    @Override
    public Neighbours[] searchExactly(float[][] queries, int k) {
        return searchExactly(table, queries, k);
    }

    @Override
    public float[][] vectors(long[] keys) {
        return Arrays.stream(keys)
                .mapToObj(key -> table.vector(rows, (int) key))
                .toArray(float[][]::new);
    }

    private static Neighbours neighbours(Ranking ranking) {
        return new Neighbours(keys(ranking.slots()), ranking.scores());
    }

    private static long[] keys(int[] slots) {
        long[] keys = new long[slots.length];
        Arrays.setAll(keys, i -> slots[i]);
        return keys;
    }
}
