/** The comparison with other vector indexes, which {@code docs/benchmark.md} describes. */
@NullMarked
package io.hakes.bench.peers;

import org.jspecify.annotations.NullMarked;
