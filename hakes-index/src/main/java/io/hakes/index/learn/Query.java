package io.hakes.index.learn;

import io.hakes.index.params.Centring;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A raw query to learn from, validate on or tune on.
 *
 * @param key the row that it was taken from, if it is a stored point
 */
public record Query(float[] vector, OptionalLong key) {
    /** How many rows or queries one call to a {@link Corpus} carries. */
    static final int BATCH = 512;

    /** Up to {@code count} of the user's queries, in random order. */
    public static List<Query> given(float[][] vectors, int dimension, int count, Random random) {
        List<Query> queries = new ArrayList<>();
        for (float[] vector : vectors) {
            if (vector.length != dimension || !Double.isFinite(Centring.squaredLength(vector))) {
                throw new IllegalArgumentException(
                        "query " + queries.size() + " must have " + dimension + " finite components");
            }
            queries.add(new Query(vector, OptionalLong.empty()));
        }
        Collections.shuffle(queries, random);
        return queries.subList(0, Math.min(count, queries.size()));
    }

    /** Up to {@code count} distinct stored points, in random order. */
    static List<Query> sampled(Corpus corpus, int count, Random random, Runnable afterBatch) {
        List<Query> queries = new ArrayList<>();
        Set<Long> seen = new HashSet<>();
        // Draws overlap, so the last few points of a small collection are not worth waiting for.
        for (int drawn = 0; drawn < 3L * count && queries.size() < count; drawn += BATCH) {
            Rows rows = corpus.sample(BATCH, random.nextLong());
            for (int i = 0; i < rows.keys().length && queries.size() < count; i++) {
                if (seen.add(rows.keys()[i])) {
                    queries.add(new Query(rows.vectors()[i], OptionalLong.of(rows.keys()[i])));
                }
            }
            afterBatch.run();
        }
        Collections.shuffle(queries, random);
        return queries;
    }

    /** Stored points as queries. */
    public static List<Query> of(Rows rows) {
        return IntStream.range(0, rows.keys().length)
                .mapToObj(i -> new Query(rows.vectors()[i], OptionalLong.of(rows.keys()[i])))
                .toList();
    }

    public static float[][] vectorsOf(List<Query> queries) {
        return queries.stream().map(Query::vector).toArray(float[][]::new);
    }

    /** The first k of a search's results other than the query itself, which no real query would find. */
    public Neighbours others(Neighbours found, int k) {
        int[] kept = IntStream.range(0, found.keys().length)
                .filter(i -> key.isEmpty() || key.getAsLong() != found.keys()[i])
                .limit(k)
                .toArray();
        float[] scores = new float[kept.length];
        for (int i = 0; i < kept.length; i++) {
            scores[i] = found.scores()[kept[i]];
        }
        return new Neighbours(
                Arrays.stream(kept).mapToLong(i -> found.keys()[i]).toArray(), scores);
    }
}
