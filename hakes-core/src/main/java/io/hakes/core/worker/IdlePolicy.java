package io.hakes.core.worker;

import java.time.Duration;

/**
 * The limits by which a worker's {@link ReplicaCache} closes replicas.
 *
 * @param timeout a replica is idle once it has had no call and no write for this long
 * @param maxOpen the most replicas that are open at once
 */
public record IdlePolicy(Duration timeout, int maxOpen) {
    /**
     * Allows one open replica for each 3 MB of heap, and from 64 to 2,048 in all. The upper bound is there because each
     * holds a few memory mappings, of which Linux grants a process 65,530, and a standalone server has two workers.
     */
    public static IdlePolicy forHeap(Duration timeout) {
        return new IdlePolicy(timeout, Math.clamp(Runtime.getRuntime().maxMemory() / (3 << 20), 64, 2048));
    }
}
