package io.hakes.bench.peers.engine;

import java.io.Serializable;

/**
 * The time that a build took.
 *
 * @param cached whether any part of it was timed in an earlier run, and so cannot be compared with this run's times
 */
public record BuildCost(double seconds, double cpuSeconds, boolean cached) implements Serializable {
    static final BuildCost NONE = new BuildCost(0, 0, false);

    BuildCost plus(BuildCost other) {
        return new BuildCost(seconds + other.seconds, cpuSeconds + other.cpuSeconds, cached || other.cached);
    }
}
