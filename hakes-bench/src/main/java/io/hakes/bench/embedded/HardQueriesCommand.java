package io.hakes.bench.embedded;

import static io.hakes.bench.harness.report.Spread.format;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.data.Vectors;
import io.hakes.bench.harness.Stopwatch;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.report.Table;
import io.hakes.index.Metric;
import io.hakes.index.embedded.Filter;
import io.hakes.index.embedded.HakesIndex;
import io.hakes.index.embedded.Point;
import io.hakes.index.embedded.ScoredPoint;
import io.hakes.index.embedded.Search;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * {@code ./hakes bench hard}: the recall of searches unlike those that the index was tuned on. It is tuned once, on
 * stored points. A point's topic is the nearest of a hundred landmark points.
 */
@Command(name = "hard", description = "Measures recall among near copies, after deletions, and for foreign queries.")
public final class HardQueriesCommand implements Callable<Integer> {
    private static final int K = 10;
    private static final int TOPICS = 100;
    private static final int COPIES = 400;
    private static final int COPIED = 3;
    private static final int STORED_QUERIES = 10_000;
    private static final int SMALL_COLLECTION = 2400;
    private static final double RECALL = 0.95;
    private static final int QUERIES = 300;

    /** The noise in each component of a near copy of a unit vector. */
    private static final double NOISE = 0.01;

    /** A foreign query is a real one plus this many times its length in one fixed direction. */
    private static final double OFFSET = 1.5;

    @Parameters(paramLabel = "SET", description = "The name of a data set.")
    String setName = "";

    @Option(names = "--points", paramLabel = "N", description = "Uses only the first N points.")
    int points = Integer.MAX_VALUE;

    private final Random random = new Random(1);
    private final Table table = new Table("Recall", "Searches", "Recall", "Time, us");

    @Override
    public Integer call() throws IOException {
        DataSet set = Report.loadAndDescribe(setName);
        float[][] base = Arrays.copyOf(set.base(), Math.min(points, set.base().length));

        float[][] queries = Arrays.copyOf(set.queries(), QUERIES);
        float[][] landmarks = Arrays.copyOf(set.base(), TOPICS);
        float[][] copies = IntStream.range(0, COPIED * COPIES)
                .mapToObj(i -> nearCopy(base[i / COPIES]))
                .toArray(float[][]::new);

        try (HakesIndex index = HakesIndex.inMemory(set.dimension(), set.metric())) {
            int[][] topics = ExactNeighbours.find(set.metric(), landmarks, base, 1);
            load(index, "p", base, row -> Map.of("row", row, "topic", topics[row][0]));
            load(index, "copy", copies, _ -> Map.of());
            prepare(index);

            measureOrdinary(index, queries);
            measure("Near copies", index, q -> Search.near(nearCopy(base[q % COPIED])));
            if (set.metric() != Metric.DOT) {
                measureSelf(
                        "A stored vector finds itself",
                        index,
                        Arrays.copyOf(base, Math.min(STORED_QUERIES, base.length)));
                measureSelf("A near copy finds itself", index, copies);
            }
            float[] direction = noise(set.dimension(), 1 / Math.sqrt(set.dimension()));
            measure("Foreign queries", index, q -> Search.near(moved(queries[q], direction, OFFSET)));

            int[][] byDistance = ExactNeighbours.find(set.metric(), landmarks, set.queries(), TOPICS);
            measureFilters(index, queries, byDistance, base.length);

            index.delete(Filter.where("topic").lt(TOPICS / 5));
            int[] there = IntStream.range(0, byDistance.length)
                    .filter(q -> byDistance[q][0] < TOPICS / 5)
                    .toArray();
            measure(
                    "Where a fifth of the topics were",
                    index,
                    q -> Search.near(set.queries()[there[q % there.length]]));
            index.delete(Filter.where("row")
                    .gte(base.length / 100)
                    .or(Filter.where("row").absent()));
            measure("After deleting 99% of the points", index, q -> Search.near(queries[q]));
        }
        try (HakesIndex index = HakesIndex.inMemory(set.dimension(), set.metric())) {
            load(index, "p", Arrays.copyOf(base, SMALL_COLLECTION), _ -> Map.of());
            prepare(index);
            measure("A collection of " + SMALL_COLLECTION, index, q -> Search.near(queries[q]));
        }
        table.print();
        return 0;
    }

    private void measureOrdinary(HakesIndex index, float[][] queries) {
        for (int k : List.of(K, 1, 3, 30, 100, 1000)) {
            measure("Ordinary, k = " + k, index, q -> Search.near(queries[q]).k(k));
        }
    }

    private void measureFilters(HakesIndex index, float[][] queries, int[][] byDistance, int rows) {
        for (int percent : List.of(50, 10, 3)) {
            Filter some = Filter.where("row").lt((long) rows * percent / 100);
            IntFunction<Search> atRandom = q -> Search.near(queries[q]).filter(some);
            IntFunction<Search> far = q -> {
                List<Integer> topics = Arrays.stream(byDistance[q], TOPICS - TOPICS * percent / 100, TOPICS)
                        .boxed()
                        .toList();
                return Search.near(queries[q]).filter(Filter.where("topic").in(topics));
            };
            measure("A random " + percent + "% match", index, atRandom);
            measure("The farthest " + percent + "% of the topics match", index, far);
        }
    }

    private void measure(String name, HakesIndex index, IntFunction<Search> search) {

        List<Search> searches = IntStream.range(0, QUERIES)
                .mapToObj(search)
                .map(each -> each.recall(RECALL))
                .toList();
        double found = searches.parallelStream()
                .mapToDouble(each -> {
                    List<String> exact = ids(index.search(each.exact()));
                    List<String> hits = new ArrayList<>(ids(index.search(each)));
                    hits.retainAll(exact);
                    return (double) hits.size() / exact.size();
                })
                .average()
                .orElseThrow();
        table.row(name, format(found, 4), format(micros(index, searches), 0));
    }

    /** A vector that ties with the query counts as the query. */
    private void measureSelf(String name, HakesIndex index, float[][] stored) {
        for (int k : List.of(1, K)) {
            long found = Arrays.stream(stored)
                    .parallel()
                    .filter(vector -> {
                        ScoredPoint first = index.search(
                                        Search.near(vector).k(k).recall(RECALL))
                                .getFirst();
                        return Arrays.equals(first.point().vector(), vector)
                                || first.score()
                                        == index.searchExactly(vector, 1)
                                                .getFirst()
                                                .score();
                    })
                    .count();
            table.row(name + ", k = " + k, format((double) found / stored.length, 4), "");
        }
    }

    /** Returns the mean time of a search in the quickest of three passes. */
    private static double micros(HakesIndex index, List<Search> searches) {
        return DoubleStream.generate(() -> Stopwatch.meanMicros(searches, index::search))
                .limit(3)
                .min()
                .orElseThrow();
    }

    private static void load(HakesIndex index, String prefix, float[][] vectors, IntFunction<Map<String, ?>> metadata) {
        IntStream.range(0, vectors.length)
                .mapToObj(row -> Point.of(prefix + row, vectors[row]).withMetadata(metadata.apply(row)))
                .gather(Gatherers.windowFixed(1000))
                .forEach(index::upsert);
    }

    private static void prepare(HakesIndex index) {
        index.build();
        index.train();
        index.tune();
    }

    private static List<String> ids(List<ScoredPoint> hits) {
        return hits.stream().map(ScoredPoint::id).toList();
    }

    private float[] nearCopy(float[] vector) {
        return moved(vector, noise(vector.length, NOISE), 1);
    }

    private float[] noise(int dimension, double deviation) {
        float[] noise = new float[dimension];
        for (int i = 0; i < dimension; i++) {
            noise[i] = (float) (deviation * random.nextGaussian());
        }
        return noise;
    }

    /** Adds an offset in units of the vector's length, and gives the sum that length again. */
    private static float[] moved(float[] vector, float[] offset, double weight) {
        double length = Math.sqrt(Vectors.dot(vector, vector));
        float[] sum = new float[vector.length];
        for (int i = 0; i < sum.length; i++) {
            sum[i] = (float) (vector[i] + weight * length * offset[i]);
        }
        return times(sum, length / Math.sqrt(Vectors.dot(sum, sum)));
    }

    private static float[] times(float[] vector, double factor) {
        float[] product = new float[vector.length];
        for (int i = 0; i < product.length; i++) {
            product[i] = (float) (vector[i] * factor);
        }
        return product;
    }
}
