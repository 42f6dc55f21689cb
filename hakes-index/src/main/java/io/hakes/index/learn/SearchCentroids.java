package io.hakes.index.learn;

import io.hakes.index.build.Parallel;
import io.hakes.index.params.CentroidSums;
import io.hakes.index.params.Centroids;
import io.hakes.index.params.Code;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.Reduction;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.scan.DefaultTuning;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/** The paper's last step: partition a sample as an insert would, and average each part under the learned reduction. */
final class SearchCentroids {
    private static final int SAMPLES_PER_PARTITION = 32;

    private SearchCentroids() {}

    static Centroids recompute(
            InsertParameters insert, Reduction learned, Corpus corpus, Random random, DoubleConsumer progress) {
        CentroidSums sums = new CentroidSums(insert.partitions(), learned.width());
        long wanted = Math.min(2 * corpus.size(), (long) SAMPLES_PER_PARTITION * insert.partitions());
        for (long drawn = 0; drawn < wanted; drawn += Query.BATCH) {
            progress.accept((double) drawn / wanted);
            float[][] vectors = corpus.sample(Query.BATCH, random.nextLong()).vectors();
            int[] partitions = new int[vectors.length];
            float[] reduced = new float[vectors.length * learned.width()];
            Parallel.forRanges(vectors.length, 64, (from, to) -> {
                System.arraycopy(insert.partitionsOf(vectors, from, to), 0, partitions, from, to - from);
                System.arraycopy(
                        learned.points(vectors, from, to),
                        0,
                        reduced,
                        from * learned.width(),
                        (to - from) * learned.width());
            });
            for (int i = 0; i < vectors.length; i++) {
                sums.add(
                        partitions[i],
                        reduced,
                        i * learned.width(),
                        learned.centring().lift(vectors[i]));
            }
        }
        return sums.centroids(insert.centroids());
    }

    /**
     * Of two sets of parameters, the one under which queries reach their neighbours' partitions sooner. Centroids from
     * a thin sample can be worse than those that the vectors were assigned by.
     */
    static SearchParameters better(
            InsertParameters insert,
            Corpus corpus,
            List<Query> queries,
            SearchParameters first,
            SearchParameters second) {
        Neighbours[] found =
                corpus.search(Query.vectorsOf(queries), Validation.K + 1, DefaultTuning.of(insert, Validation.K));
        double lead = 0;
        int group = Query.BATCH / Validation.K;
        for (int start = 0; start < found.length; start += group) {
            int end = Math.min(found.length, start + group);
            long[][] keys = IntStream.range(start, end)
                    .mapToObj(i -> queries.get(i).others(found[i], Validation.K).keys())
                    .toArray(long[][]::new);
            var vectors = Arrays.asList(corpus.vectors(
                    Arrays.stream(keys).flatMapToLong(Arrays::stream).toArray()));
            for (int i = 0, at = 0; i < keys.length; at += keys[i++].length) {
                YieldPoint.reach();

                byte[][] codes = insert.encode(vectors.subList(at, at + keys[i].length).stream()
                        .filter(Objects::nonNull)
                        .toArray(float[][]::new));
                float[] query = queries.get(start + i).vector();
                lead += delay(insert, second, query, codes) - delay(insert, first, query, codes);
            }
        }
        return lead >= 0 ? first : second;
    }

    /** Sums, over the codes, the logarithm of how many partitions a search scans to meet each. */
    private static double delay(InsertParameters insert, SearchParameters parameters, float[] query, byte[][] codes) {
        float[] reduced = parameters.reduce(query).values();
        float[] scores = new float[insert.partitions()];
        parameters.centroids().score(reduced, scores);
        double sum = 0;
        for (byte[] code : codes) {
            float own = Float.NEGATIVE_INFINITY;
            for (int partition : Code.partitions(code)) {
                own = Math.max(own, scores[partition]);
            }
            int ahead = 0;
            for (float score : scores) {
                ahead += score > own ? 1 : 0;
            }
            sum += Math.log1p(ahead);
        }
        return sum;
    }
}
