package io.hakes.bench.harness;

import io.hakes.bench.harness.report.Spread;
import java.util.Collection;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The timings of several candidates that were measured alternately, once each in every round, so that a change in the
 * machine's speed affects all of them alike. It is for measurements that give one number. Server workloads, which also
 * have latencies and CPU times, use {@code Rounds}.
 */
public final class InterleavedTimings<K> {
    private final List<K> candidates;
    private final List<double[]> rounds;

    /** Times one candidate once. Rounds are numbered from zero. */
    public interface Measurement<K> {
        double time(K candidate, int round);
    }

    private InterleavedTimings(List<K> candidates, List<double[]> rounds) {
        this.candidates = candidates;
        this.rounds = rounds;
    }

    /** Measures the candidates, which must be distinct, in the same order in every round. */
    public static <K> InterleavedTimings<K> measure(Collection<K> candidates, int rounds, Measurement<K> measurement) {
        List<K> order = List.copyOf(candidates);
        return new InterleavedTimings<>(
                order,
                IntStream.range(0, rounds)
                        .mapToObj(round -> order.stream()
                                .mapToDouble(candidate -> measurement.time(candidate, round))
                                .toArray())
                        .toList());
    }

    public double median(K candidate) {
        return medianOf(round -> round.applyAsDouble(candidate));
    }

    /** Returns the median of one candidate's time over another's. The ratio is taken within each round. */
    public double medianRatio(K candidate, K reference) {
        return medianOf(round -> round.applyAsDouble(candidate) / round.applyAsDouble(reference));
    }

    /** Returns the median of a figure that is computed from the times of one round. */
    public double medianOf(ToDoubleFunction<ToDoubleFunction<K>> figure) {
        return Spread.median(rounds, times -> figure.applyAsDouble(candidate -> times[candidates.indexOf(candidate)]));
    }
}
