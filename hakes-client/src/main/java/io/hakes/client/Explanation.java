package io.hakes.client;

import org.jspecify.annotations.Nullable;

/**
 * How a search was answered. In a batch, the times are averages over the searches that ran together.
 *
 * @param tuning the one that was named, or a fixed one that would reach the same recall; null for an exact search
 * @param codesScanned the compressed vectors that the filter stage scored
 * @param candidates the points that it handed on; 0 if it meant all of them
 * @param filterMillis time in the filter stage
 * @param refineMillis time in the refine stage
 */
public record Explanation(
        @Nullable Tuning tuning, long codesScanned, int candidates, double filterMillis, double refineMillis) {}
