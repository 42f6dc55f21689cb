package io.hakes.index.scan;

/**
 * The candidates of one search, and what finding them cost.
 *
 * @param slots distinct accepted slots, the most promising first
 * @param scores their approximate scores, higher being closer; comparable only between searches for the same query
 *     with the same parameters
 * @param partitionsScanned how many partitions were visited
 * @param codesScanned how many of their codes were scored
 */
public record ScanResult(int[] slots, float[] scores, int partitionsScanned, long codesScanned) {}
