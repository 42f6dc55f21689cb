/**
 * Runs a cluster as child processes on this machine. {@link io.hakes.server.cluster.LocalCluster} is the one that
 * {@code hakes cluster} runs. Benchmarks and tests assemble their own from the same parts:
 * {@link io.hakes.server.cluster.LocalRedis}, {@link io.hakes.server.cluster.NodeLauncher} and
 * {@link io.hakes.server.cluster.Ports}. Internal.
 */
@NullMarked
package io.hakes.server.cluster;

import org.jspecify.annotations.NullMarked;
