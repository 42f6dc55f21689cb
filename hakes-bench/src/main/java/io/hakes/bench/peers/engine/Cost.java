package io.hakes.bench.peers.engine;

import java.io.Serializable;

/**
 * What a build took.
 *
 * @param cached whether any of it was timed in an earlier run, and so says nothing about this one
 */
public record Cost(double seconds, double cpuSeconds, boolean cached) implements Serializable {
    static final Cost NONE = new Cost(0, 0, false);

    Cost plus(Cost other) {
        return new Cost(seconds + other.seconds, cpuSeconds + other.cpuSeconds, cached || other.cached);
    }
}
