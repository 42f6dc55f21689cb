package io.hakes.index.learn;

import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Tuning;
import io.hakes.index.build.BaseBuilder;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.build.Sample;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.scan.CodePartitions;
import io.hakes.index.scan.Eligible;
import io.hakes.index.scan.ScanPlan;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/** An index over an array, in which a point's key is its position. Every 50th vector has gone when it is fetched. */
final class ArrayCorpus implements Corpus {
    final InsertParameters insert;
    private final float[][] points;
    private final CodePartitions codes;

    ArrayCorpus(Metric metric, float[][] points, int reducedDimension) {
        this.points = points;
        insert = BaseBuilder.build(
                metric,
                Sample.of(points),
                BuildPlan.of(points.length, points[0].length, reducedDimension, null),
                _ -> {});
        codes = new CodePartitions(insert);
        for (byte[] code : insert.encode(points)) {
            codes.append(codes.size(), code);
        }
    }

    @Override
    public long size() {
        return points.length;
    }

    @Override
    public Rows sample(int count, long seed) {
        long[] keys = new Random(seed)
                .longs(0, size())
                .distinct()
                .limit(Math.min(count, size()))
                .toArray();
        return new Rows(
                keys, Arrays.stream(keys).mapToObj(key -> points[(int) key]).toArray(float[][]::new));
    }

    @Override
    public Neighbours[] search(float[][] queries, int k, Tuning tuning) {
        return searchWith(SearchParameters.base(insert)).search(queries, k, tuning);
    }

    Validation.Search searchWith(SearchParameters parameters) {
        return (queries, k, tuning) -> refine(
                queries,
                k,
                query -> codes.search(
                                parameters,
                                parameters.reduce(query),
                                ScanPlan.fixed(tuning),
                                k,
                                Eligible.most(_ -> true))
                        .slots());
    }

    @Override
    public Neighbours[] searchExactly(float[][] queries, int k) {
        return refine(queries, k, _ -> IntStream.range(0, points.length).toArray());
    }

    @Override
    public float[][] vectors(long[] keys) {
        return Arrays.stream(keys)
                .mapToObj(key -> key % 50 == 0 ? null : points[(int) key])
                .toArray(float[][]::new);
    }

    private Neighbours[] refine(float[][] queries, int k, Function<float[], int[]> filter) {
        Neighbours[] results = new Neighbours[queries.length];
        for (int q = 0; q < queries.length; q++) {
            int[] slots = filter.apply(queries[q]);
            float[][] vectors =
                    Arrays.stream(slots).mapToObj(slot -> points[slot]).toArray(float[][]::new);
            int[] best = Points.nearest(insert.metric(), vectors, queries[q], k);
            results[q] = new Neighbours(new long[best.length], new float[best.length]);
            for (int i = 0; i < best.length; i++) {
                results[q].keys()[i] = slots[best[i]];
                results[q].scores()[i] = (float) Points.score(insert.metric(), queries[q], vectors[best[i]]);
            }
        }
        return results;
    }
}
