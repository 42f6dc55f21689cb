package io.hakes.index.params;

/** Tells how close a reduced vector is to each partition. Any thread may use it. */
@FunctionalInterface
public interface PartitionScorer {
    /** Writes each partition's score, higher being closer. */
    void score(float[] reduced, float[] scores);
}
