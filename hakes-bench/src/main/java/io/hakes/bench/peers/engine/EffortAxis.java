package io.hakes.bench.peers.engine;

import java.io.Serializable;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A family of search settings that differ in one number, the effort. More effort gives more recall in more time.
 *
 * @param label what is fixed, followed by the effort's name: {@code k_factor=5 nprobe}
 * @param fixed the engine's other search parameter, if it has one
 */
public record EffortAxis(String label, int fixed, int least, int most) implements Serializable {
    private static final double STEP = Math.pow(2, 0.25);

    /** The efforts that are tried: four to each doubling. */
    public int[] efforts() {
        IntStream below = DoubleStream.iterate(least, effort -> effort < most, effort -> effort * STEP)
                .mapToInt(effort -> (int) Math.round(effort));
        return IntStream.concat(below, IntStream.of(most)).distinct().toArray();
    }
}
