/**
 * Measures a server from outside. {@link LoadGenerator} sends prepared requests in HTTP or another protocol, and
 * {@link Rounds} runs several workloads alternately so that they can be compared.
 */
@NullMarked
package io.hakes.bench.harness.load;

import org.jspecify.annotations.NullMarked;
