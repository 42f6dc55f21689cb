package io.hakes.index.filter;

/**
 * What the filter stage found for one query.
 *
 * @param slots live rows of the snapshot that was searched
 * @param partitionsScanned how many partitions were looked at to find them
 * @param codesScanned how many codes were scored
 */
public record Candidates(int[] slots, int partitionsScanned, long codesScanned) {}
