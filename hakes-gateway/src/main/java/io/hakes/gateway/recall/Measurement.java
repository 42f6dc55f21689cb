package io.hakes.gateway.recall;

import java.time.Instant;
import java.util.Collection;

/**
 * One measurement of the recall that sampled queries achieved at the collection's recall target.
 *
 * @param recall their mean
 * @param low the lower end of its 95% confidence interval
 * @param high the upper end
 * @param samples how many distinct queries it is based on
 * @param target the collection's target at the time
 * @param at when it was computed
 */
public record Measurement(double recall, double low, double high, int samples, double target, Instant at) {
    static Measurement of(Collection<Double> recalls, double target) {
        int count = recalls.size();
        double mean = recalls.stream().mapToDouble(recall -> recall).average().orElseThrow();
        double variance = recalls.stream()
                        .mapToDouble(recall -> (recall - mean) * (recall - mean))
                        .sum()
                / Math.max(1, count - 1);
        // The second term keeps the interval from having zero width when every query has perfect recall.
        double margin = 1.96 * Math.sqrt(variance / count) + 1.0 / count;
        return new Measurement(
                mean, Math.max(0, mean - margin), Math.min(1, mean + margin), count, target, Instant.now());
    }

    /** Tells whether the whole confidence interval is below the target. */
    public boolean fallsShort() {
        return high < target;
    }
}
