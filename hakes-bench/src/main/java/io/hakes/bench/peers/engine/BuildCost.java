package io.hakes.bench.peers.engine;

import java.io.Serializable;

/**
 * What a build took.
 *
 * @param cached whether any of it was timed in an earlier run, and so says nothing about this one
 */
public record BuildCost(double seconds, double cpuSeconds, boolean cached) implements Serializable {
    static final BuildCost NONE = new BuildCost(0, 0, false);

    BuildCost plus(BuildCost other) {
        return new BuildCost(seconds + other.seconds, cpuSeconds + other.cpuSeconds, cached || other.cached);
    }
}
