package io.hakes.index.params;

import static io.hakes.index.kernel.Int8Matrix.TILE;

import java.util.Arrays;

/**
 * Centroids in two levels, so that the nearest of P partitions are found without scoring them all. The centroids are
 * clustered into 2 √P groups. A {@link Cursor} ranks the groups, and scores the members of the nearest ones only: for
 * the n nearest partitions, a multiple of √(P n) centroids. The groups are derived from the centroids when these are
 * loaded, and are not stored. Immutable.
 */
public final class CentroidGroups implements PartitionScorer {
    /** With fewer partitions, a search opens so many of the groups that it is as quick to score every centroid. */
    public static final int FEWEST_PARTITIONS = 8192;

    /** How many times √(P n) centroids are scored to find the n nearest. Text embeddings cluster loosely. */
    private static final double BREADTH = 2.5;

    private static final int ROUNDS = 6;

    private final int partitions;
    private final Int8Centroids centres;

    /** The centroids group by group, each group padded to whole tiles with rows that score minus infinity. */
    private final Int8Centroids members;

    /** The partition of each row of {@link #members}, or -1 for padding. */
    private final int[] partitionOfRow;

    /** Each group's first tile, and then the number of tiles. */
    private final int[] firstTiles;

    public CentroidGroups(Centroids centroids) {
        partitions = centroids.count();
        int width = centroids.width();
        int groups = (int) Math.min(partitions, Math.ceil(2 * Math.sqrt(partitions)));
        int[] groupOf = cluster(centroids, groups);
        centres = new Int8Centroids(centres(centroids, groupOf, groups));
        int[] sizes = sizes(groupOf, groups);
        firstTiles = new int[groups + 1];
        for (int group = 0; group < groups; group++) {
            firstTiles[group + 1] = firstTiles[group] + Math.ceilDiv(sizes[group], TILE);
        }
        partitionOfRow = new int[firstTiles[groups] * TILE];
        Centroids rows = new Centroids(new float[partitionOfRow.length * width], new float[partitionOfRow.length]);
        Arrays.fill(partitionOfRow, -1);
        Arrays.fill(rows.lifts(), Float.NEGATIVE_INFINITY);
        int[] filled = new int[groups];
        for (int p = 0; p < partitions; p++) {
            int row = firstTiles[groupOf[p]] * TILE + filled[groupOf[p]]++;
            partitionOfRow[row] = p;
            rows.lifts()[row] = centroids.lifts()[p];
            System.arraycopy(centroids.values(), p * width, rows.values(), row * width, width);
        }
        members = new Int8Centroids(rows);
    }

    @Override
    public void score(float[] reduced, float[] scores) {
        float[] byRow = new float[rows()];
        members.score(reduced, byRow);
        for (int row = 0; row < byRow.length; row++) {
            if (partitionOfRow[row] >= 0) {
                scores[partitionOfRow[row]] = byRow[row];
            }
        }
    }

    /** Returns the most scores that a cursor writes. It exceeds the number of partitions by the padding. */
    public int rows() {
        return partitionOfRow.length;
    }

    public Cursor cursor(float[] reduced) {
        return new Cursor(reduced);
    }

    /** Opens the groups for one vector, the nearest first. For one thread. */
    public final class Cursor {
        private final float[] reduced;
        private final float[] groupScores = new float[firstTiles.length - 1];

        /** The groups, the nearest last. Each has its score's order in the upper half, and its number in the lower. */
        private final long[] order = new long[groupScores.length];

        private final int[] openTiles = new int[firstTiles[groupScores.length]];
        private int closedGroups = order.length;
        private int tileCount;

        private Cursor(float[] reduced) {
            this.reduced = reduced;
            centres.score(reduced, groupScores);
            for (int group = 0; group < order.length; group++) {
                int bits = Float.floatToRawIntBits(groupScores[group]);
                order[group] = (long) (bits ^ (bits >> 31 & Integer.MAX_VALUE)) << 32 | group;
            }
            Arrays.sort(order);
        }

        /**
         * Opens enough groups to hold nearly all of the {@code wanted} nearest partitions, and appends their members'
         * scores to those of earlier calls. Returns how many scores there now are, padding included.
         */
        public int open(int wanted, float[] scores) {
            double share = BREADTH * Math.sqrt((double) wanted / partitions);
            int before = tileCount;
            while (closedGroups > 0 && tileCount < share * openTiles.length) {
                int group = (int) order[--closedGroups];
                for (int tile = firstTiles[group]; tile < firstTiles[group + 1]; tile++) {
                    openTiles[tileCount++] = tile;
                }
            }
            members.scoreTiles(reduced, Arrays.copyOfRange(openTiles, before, tileCount), scores, before * TILE);
            return tileCount * TILE;
        }

        /** Returns the partition that has a place among the scores, or -1 if that is padding. */
        public int partitionAt(int place) {
            return partitionOfRow[openTiles[place / TILE] * TILE + place % TILE];
        }
    }

    /** Returns each centroid's group, by a few rounds of k-means that start from evenly spaced centroids. */
    private static int[] cluster(Centroids centroids, int groups) {
        int width = centroids.width();
        float[] values = new float[groups * width];
        for (int group = 0; group < groups; group++) {
            int seed = (int) ((long) group * centroids.count() / groups);
            System.arraycopy(centroids.values(), seed * width, values, group * width, width);
        }
        int[] groupOf = new int[centroids.count()];
        float[] scores = new float[groups];
        for (int round = 0; round < ROUNDS; round++) {
            Int8Centroids rough = new Int8Centroids(new Centroids(values, new float[groups]));
            for (int p = 0; p < groupOf.length; p++) {
                rough.score(Arrays.copyOfRange(centroids.values(), p * width, (p + 1) * width), scores);
                int best = 0;
                for (int group = 1; group < groups; group++) {
                    best = scores[group] > scores[best] ? group : best;
                }
                groupOf[p] = best;
            }
            values = centres(centroids, groupOf, groups).values();
        }
        return groupOf;
    }

    /** Returns each group's mean, stretched to the mean length of its members as a partition's centroid is. */
    private static Centroids centres(Centroids centroids, int[] groupOf, int groups) {
        CentroidSums sums = new CentroidSums(groups, centroids.width());
        for (int p = 0; p < groupOf.length; p++) {
            sums.add(
                    groupOf[p],
                    centroids.values(),
                    p * centroids.width(),
                    centroids.lifts()[p]);
        }
        // A group that has no member takes any centroid's place. It has no tile, so it costs nothing to open.
        return sums.centroids(
                new Centroids(Arrays.copyOf(centroids.values(), groups * centroids.width()), new float[groups]));
    }

    private static int[] sizes(int[] groupOf, int groups) {
        int[] sizes = new int[groups];
        for (int group : groupOf) {
            sizes[group]++;
        }
        return sizes;
    }
}
