package io.hakes.index.params;

/** Tells how close a reduced vector is to each partition. Any thread may use it. */
@FunctionalInterface
public interface PartitionScorer {
    /** Writes each partition's score, higher being closer. */
    void score(float[] reduced, float[] scores);

    /** Returns the scorer that suits this many centroids: one level for a few thousand, and two for more. */
    static PartitionScorer of(Centroids centroids) {
        return centroids.count() < CentroidGroups.FEWEST_PARTITIONS
                ? new Int8Centroids(centroids)
                : new CentroidGroups(centroids);
    }
}
