package io.hakes.bench.tenants;

import io.hakes.bench.data.BlendedPoints;
import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.harness.server.Corpus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * Points that are divided among tenants by Zipf's law: the n-th largest has 1/n as many as the largest. A tenant with
 * an even number gets a random sample. One with an odd number gets points on a few topics, so that most queries are far
 * from all its points.
 */
final class TenantPoints {

    private static final int TOPICS = 1000;

    private final DataSet set;
    private final BlendedPoints points;
    private final int[][] rows;

    TenantPoints(DataSet set, int size, int tenants) {
        this.set = set;
        points = new BlendedPoints(set, size);
        double shares = IntStream.rangeClosed(1, tenants)
                .mapToDouble(rank -> 1.0 / rank)
                .sum();
        int[] sizes = IntStream.rangeClosed(1, tenants)
                .map(rank -> (int) (size / shares / rank))
                .toArray();
        sizes[0] += size - Arrays.stream(sizes).sum();

        List<Integer> order = new ArrayList<>(IntStream.range(0, size).boxed().toList());
        Collections.shuffle(order, new Random(1));
        int sampled = IntStream.range(0, tenants)
                .filter(tenant -> tenant % 2 == 0)
                .map(tenant -> sizes[tenant])
                .sum();
        int[][] topic = ExactNeighbours.find(set.metric(), Arrays.copyOf(set.base(), TOPICS), set.base(), 1);
        order.subList(sampled, size).sort(Comparator.comparingInt(row -> topic[points.own(row)][0]));

        rows = new int[tenants][];
        int[] next = {0, sampled};
        for (int tenant = 0; tenant < tenants; tenant++) {
            int from = next[tenant % 2];
            next[tenant % 2] += sizes[tenant];
            rows[tenant] = order.subList(from, from + sizes[tenant]).stream()
                    .mapToInt(row -> row)
                    .toArray();
        }
    }

    /** Names are as long as the UUIDs that products tend to use. */
    static String name(int tenant) {
        return new UUID(tenant * 0x9E3779B97F4A7C15L, tenant).toString();
    }

    /** Tenants are numbered from the largest. */
    int tenants() {
        return rows.length;
    }

    int[] rows(int tenant) {
        return rows[tenant];
    }

    float[] vector(int row) {
        return points.vector(row);
    }

    /** Returns the rows of each query's nearest points within a tenant. */
    int[][] neighbours(int tenant, float[][] queries) {
        float[][] own = Arrays.stream(rows[tenant]).mapToObj(this::vector).toArray(float[][]::new);
        return Arrays.stream(ExactNeighbours.find(set.metric(), own, queries, Math.min(Corpus.K, own.length)))
                .map(nearest ->
                        Arrays.stream(nearest).map(place -> rows[tenant][place]).toArray())
                .toArray(int[][]::new);
    }
}
