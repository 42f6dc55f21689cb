package io.hakes.index.filter;

/**
 * What the filter stage found for one query.
 *
 * @param slots live rows of the snapshot that was searched
 * @param partitionsScanned how many partitions were looked at to find them
 * @param codesScanned how many codes were scored
 * @param far whether a filter left only points far from the query. Such points score much alike, so the codes may have
 *     ranked them badly; the slots are then in that ranking's order, for the caller to check it by
 */
public record Candidates(int[] slots, int partitionsScanned, long codesScanned, boolean far) {}
