/**
 * Starts and stops the nodes of a cluster as child processes on this machine, for {@code hakes cluster}, benchmarks and
 * tests. Internal.
 */
@NullMarked
package io.hakes.server.cluster;

import org.jspecify.annotations.NullMarked;
