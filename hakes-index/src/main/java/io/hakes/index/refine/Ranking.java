package io.hakes.index.refine;

/**
 * Rows in order of closeness, ties by id.
 *
 * @param slots the rows, within the snapshot that was ranked
 * @param scores their exact scores: cosine similarity, dot product or Euclidean distance
 * @param passedOver how many rows were left out because they belong to the pages up to a {@link LastHit}
 */
public record Ranking(int[] slots, float[] scores, int passedOver) {}
