package io.hakes.index.scan;

/**
 * What a scan of all partitions met, from which any shorter scan can be worked out without being run. A step is a place
 * in the order in which the query scans the partitions.
 *
 * @param slots those with the best scores, best first
 * @param scores their approximate scores
 * @param steps the step at which each was met
 * @param centroids the score of each step's centroid, in the same terms
 * @param codesBy how many codes had been scanned when each step ended
 * @param squaredLength that of the query's {@link QueryScale}
 */
public record ScanTrace(
        int[] slots, float[] scores, int[] steps, float[] centroids, int[] codesBy, float squaredLength) {}
