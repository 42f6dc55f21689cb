/** The vectors that every engine is given, and the right answers. */
@NullMarked
package io.hakes.bench.peers.workload;

import org.jspecify.annotations.NullMarked;
